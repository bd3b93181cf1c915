from django.utils.translation import gettext as _

from claims.importing.job import AppraisalImport
from common.importing.command import ImportCommand


class Command(ImportCommand):
    help = _("Carga un fichero de peritaciones: entero, o nada si tiene algún error.")
    job = AppraisalImport

from django.utils.translation import gettext as _

from common.importing.command import ImportCommand
from policies.importing.job import DeclarationImport


class Command(ImportCommand):
    help = _("Carga un fichero de declaraciones: entero, o nada si tiene algún error.")
    job = DeclarationImport

from django.utils.translation import gettext as _

from common.importing.command import ImportCommand
from policies.importing.seasons import HistoryImport


class Command(ImportCommand):
    help = _("Carga campañas pasadas de los asegurados: el fichero entero, o nada si tiene algún error.")
    job = HistoryImport

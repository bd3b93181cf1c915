from django.utils.translation import gettext as _

from common.importing.command import ImportCommand
from policies.importing.parcel_history import ParcelHistoryImport


class Command(ImportCommand):
    help = _("Carga campañas pasadas de parcelas: el fichero entero, o nada si tiene algún error.")
    job = ParcelHistoryImport

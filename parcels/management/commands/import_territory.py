from django.utils.translation import gettext as _

from common.importing.command import ImportCommand
from parcels.tasks import TerritoryImport


class Command(ImportCommand):
    help = _("Carga una tabla de provincias, comarcas, municipios o usos SIGPAC, según su cabecera.")
    job = TerritoryImport

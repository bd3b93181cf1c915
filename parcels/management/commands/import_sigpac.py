from django.utils.translation import gettext as _

from common.importing.command import ImportCommand
from parcels.tasks import SigpacImport


class Command(ImportCommand):
    help = _("Carga recintos de un shapefile en ZIP, un GeoPackage, un GeoJSON o una tabla de atributos.")
    job = SigpacImport

from typing import Any

from django.utils.translation import gettext_lazy as _

from common.importing.jobs import ImportJob
from common.jobs.kinds import register
from common.models import Job
from common.problems import Refused
from parcels.importing.access import LOAD_RECINTOS, LOAD_TERRITORY
from parcels.importing.columns import COLUMNS, FEATURE
from parcels.importing.sigpac import import_sigpac
from parcels.importing.territory import MUNICIPALITIES, import_territory
from parcels.layers.files import too_large


@register
class TerritoryImport(ImportJob):
    name = "import_territory"
    label = _("Carga del territorio")
    permission = LOAD_TERRITORY
    importer = staticmethod(import_territory)
    columns = MUNICIPALITIES
    meanings = {
        "provincia": _("El código de la provincia, de 1 a 52"),
        "municipio": _("El código SIGPAC, que no es el del INE"),
        "codigo_ine": _("Las cinco cifras del INE"),
        "comarca": _("El número de la comarca"),
    }
    admin_pages = "parcels_municipality"


@register
class SigpacImport(ImportJob):
    name = "import_sigpac"
    label = _("Carga de recintos SIGPAC")
    permission = LOAD_RECINTOS
    importer = staticmethod(import_sigpac)
    columns = COLUMNS
    meanings = {
        "sigpac": _("La referencia entera, como 25:900:0:0:1:1:1; o bien sus partes, una por columna"),
        "provincia": _("El código de la provincia"),
        "municipio": _("El código SIGPAC del municipio"),
        "agregado": _("El agregado, si lo hay"),
        "zona": _("La zona SIGPAC, si la hay"),
        "poligono": _("El número del polígono"),
        "parcela": _("El número de la parcela"),
        "recinto": _("El número del recinto"),
        "superficie_ha": _("La superficie en hectáreas"),
        "superficie_m2": _("La superficie en metros cuadrados"),
        "superficie": _("Solo en una capa, cuyos contornos indican la unidad"),
        "uso": _("Las dos letras del uso SIGPAC, como FY"),
    }
    admin_pages = "parcels_recinto"

    @classmethod
    def check_upload(cls, file: Any) -> None:
        try:
            super().check_upload(file)
        except Refused:
            raise Refused(too_large()) from None

    def page_context(self, job: Job) -> dict[str, Any]:
        context = super().page_context(job)
        if FEATURE.name in context["layout"].known:
            # A layer is no sheet: it has no cells to mark and no decimal mark to ask for.
            context |= {"layout": None, "has_faulty_rows": False}
        return context

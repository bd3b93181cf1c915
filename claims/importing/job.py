from django.utils.translation import gettext_lazy as _

from claims.importing.columns import COLUMNS
from claims.importing.corrections import RESEMBLING
from claims.importing.loader import import_appraisals
from common.importing.jobs import ImportJob
from common.jobs.kinds import register


@register
class AppraisalImport(ImportJob):
    name = "import_appraisals"
    label = _("Carga de peritaciones")
    permission = "claims.import_appraisals"
    importer = staticmethod(import_appraisals)
    columns = COLUMNS
    topics = (*ImportJob.topics, RESEMBLING)
    meanings = {
        "riesgo": _("Pedrisco, Helada, Viento u otro riesgo del plan. En blanco, la fila es un aforo"),
        "fecha_siniestro": _("El día del siniestro; toda fila con riesgo lo necesita"),
        "garantia": _("Producción, Plantación o Instalaciones. En blanco, se deduce de la fila"),
        "exclusion": _("El código de una exclusión del plan, si el daño no está cubierto"),
        "fecha_yema": _("Cuándo se alcanzó el estado de yema o de flor"),
        "fecha_calibre": _("Cuándo alcanzó el fruto el calibre del anexo"),
        "fecha_fruto_3cm": _("Cuándo alcanzó el fruto 3 cm"),
        "fecha_aclareo": _("Cuándo terminó el aclareo"),
        "fecha_envero": _("Cuándo empezó el envero"),
        "labor": _("Embolsado o Aclareo, si el precio asegurado lo incluye"),
        "fecha_labor": _("Cuándo tocaba hacer la labor"),
        "labor_hecha": _("Si la labor se hizo"),
        "labor_innecesaria": _("Si la labor no hacía falta"),
        "dano_labor_pct": _("Daño en cantidad antes de la labor. En blanco, el tasado hasta esa fecha"),
        "coste_labor": _("Coste de la labor (€)"),
        "precio_con_labor": _("Precio máximo con la labor (€/kg)"),
        "precio_sin_labor": _("Precio máximo sin la labor (€/kg)"),
        "fecha_poda": _("Cuándo se podó tras el siniestro"),
        "dano_poda_pct": _("Daño en cantidad que obligó a podar"),
        "instalacion": _("Número de la instalación dañada. En blanco, la 1"),
        "instalacion_sin_asegurar": _("Un tipo de instalación que quedó sin asegurar"),
        "valor_sin_asegurar": _("El valor de esas instalaciones (€)"),
    }
    admin_pages = "claims_claim"

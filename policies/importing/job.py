from django.utils.translation import gettext_lazy as _

from common.importing.jobs import ImportJob
from common.jobs.kinds import register
from policies.importing.columns import COLUMNS
from policies.importing.loader import import_declarations


@register
class DeclarationImport(ImportJob):
    name = "import_declarations"
    label = _("Carga de declaraciones")
    permission = "policies.import_declarations"
    importer = staticmethod(import_declarations)
    columns = COLUMNS
    meanings = {
        "plan": _("El código de un plan publicado, como fruit-2024"),
        "nif": _("NIF, NIE o CIF del asegurado"),
        "modulo": _("Uno de los módulos del plan, como 1, 2 o P"),
        "franquicia_pedrisco": _(
            "Daños 10 o Absoluta 15. Cada elección queda en blanco si el módulo no la ofrece"
        ),
        "excepcionales": _("Cómo se calculan los riesgos excepcionales: Parcela o Explotación"),
        "franquicia_explotacion": _("Absoluta 30, General o Bonus"),
        "helada": _("Sí o No; en el módulo 3 de uva, Daños 10 o Absoluta 20"),
        "lluvia": _("Sí o No; en el módulo 2 de uva, Parcela o Explotación"),
        "garantizado": _("El porcentaje garantizado: 70, 60 o 50"),
        "fecha_efecto": _("La toma de efecto. Con ella la póliza queda en vigor; sin ella, es un borrador"),
        "colectivo": _("La referencia de un colectivo ya creado"),
        "sigpac": _("La referencia entera, como 25:900:0:0:1:1:1. Sin ella se reduce la indemnización"),
        "provincia": _("Código o nombre. Hace falta si no hay referencia SIGPAC"),
        "municipio": _("El código SIGPAC, que no es el del INE, o el nombre"),
        "agregado": _("El agregado, si la referencia SIGPAC va por partes"),
        "zona_sigpac": _("La zona, si la referencia SIGPAC va por partes"),
        "poligono": _("El polígono, si la referencia SIGPAC va por partes"),
        "parcela_sigpac": _("La parcela, si la referencia SIGPAC va por partes"),
        "recinto": _("El recinto, si la referencia SIGPAC va por partes"),
        "comarca": _("Nombre o número. En blanco, la de la tabla de municipios o la de otras parcelas"),
        "zona": _("La zona de helada: I, II o III"),
        "cultivo": _("Uno de los cultivos del plan, como Melocotón"),
        "variedad": _("La variedad; una de las del plan, si las enumera"),
        "destino": _("Estándar, Alta o Industria"),
        "conduccion": _("Vaso, Espaldera o Parral"),
        "tipo_produccion": _("Convencional, Denominación de origen o Ecológica"),
        "medidas": _("Las medidas preventivas del plan, separadas por +"),
        "instalacion": _("Número de la instalación en la parcela. Repita la fila para cada una"),
        "tipo_instalacion": _("Uno de los tipos de instalación del plan"),
    }
    admin_pages = "policies_declaration"

"""What a cover costs: rates, preventive measures, the Consorcio's charges and subsidies."""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import PERCENT, Code, Flag, Several, Text, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.vocabulary import Term


class RateGroup(Term):
    """What one rate pays for."""

    HAIL = "hail", _("Pedrisco")
    EXCEPTIONAL = "exceptional", _("Riesgos excepcionales")
    FROST = "frost", _("Helada")
    RAIN = "rain", _("Lluvia persistente")
    OTHER_CLIMATE = "other_climate", _("Resto de adversidades")
    SEEDLINGS = "seedlings", _("Plantones")
    INSTALLATIONS = "installations", _("Instalaciones")


class Levy(Term):
    REINSURANCE = "reinsurance", _("Reaseguro del Consorcio")
    SURCHARGE = "surcharge", _("Recargo del Consorcio")


class Subsidy(Term):
    BASE = "base", _("Subvención base")
    COLLECTIVE = "collective", _("Subvención por contratación colectiva")
    PRIORITY_HOLDER = "priority_holder", _("Subvención por tipo de asegurado")
    RENEWAL = "renewal", _("Subvención por renovación")
    RISK_REDUCTION = "risk_reduction", _("Subvención por reducción del riesgo")
    INSTALMENTS = "instalments", _("Subvención por pago fraccionado con aval de SAECA")


_GROUP = Column("rate_group", _("Grupo de riesgos"), Word(RateGroup))
_MEASURE = Column("measure", _("Medida"), Code("measures"))
_COMPLEMENTARY = Column("complementary", _("Complementario"), Flag())
_OF_NET = Column("pct", _("Porcentaje de la prima neta"), PERCENT)

RATED_GROUPS = TableSpec(
    "rated_groups",
    _("Grupos de riesgos con prima"),
    _("Los grupos que paga cada cobertura. Cada uno necesita su tasa; sin fila no se calcula la prima."),
    conditions=(facts.SEEDLINGS, _COMPLEMENTARY, facts.CROP, *facts.COVER),
    values=(Column("groups", _("Grupos"), Several(Word(RateGroup))),),
)
RATES = TableSpec(
    "rates",
    _("Tasas de prima"),
    _("La prima comercial, en porcentaje del valor asegurado. Lo que no tiene fila no se puede contratar."),
    key=_GROUP,
    conditions=(
        _COMPLEMENTARY,
        Column("kind", _("Tipo de instalación"), Code("installations")),
        *facts.PLACE,
        facts.VARIETY_GROUP,
        facts.CROP,
        *facts.COVER,
    ),
    values=(Column("rate_pct", _("Tasa (%)"), PERCENT),),
    # An office prices only the places where it sells, so a gap stops a quote and not the publication.
    exceptions=True,
)
MEASURES = TableSpec(
    "measures",
    _("Medidas preventivas"),
    _("Las medidas que una parcela puede declarar."),
    key=_MEASURE,
    values=(Column("name", _("Nombre"), Text()),),
    exceptions=True,
)
MEASURE_DISCOUNTS = TableSpec(
    "measure_discounts",
    _("Descuentos por medidas"),
    _("Lo que cada medida rebaja la prima de un grupo. De varias medidas, cuenta el mayor descuento."),
    key=_MEASURE,
    conditions=(_GROUP, facts.CROP, facts.MODULE),
    values=(Column("discount_pct", _("Descuento (%)"), PERCENT),),
    exceptions=True,
)
LEVIES = TableSpec(
    "levies",
    _("Consorcio de Compensación"),
    _("El reaseguro y el recargo que se suman a la prima neta. Para calcular la prima hacen falta los dos."),
    key=Column("levy", _("Concepto"), Word(Levy)),
    conditions=(facts.MODULE,),
    values=(_OF_NET,),
    exceptions=True,
)
SUBSIDIES = TableSpec(
    "subsidies",
    _("Subvenciones"),
    _("Los porcentajes que corresponden se suman, y se aplican a la prima neta."),
    key=Column("subsidy", _("Subvención"), Word(Subsidy)),
    conditions=(
        _COMPLEMENTARY,
        Column("collective", _("Póliza colectiva"), Flag()),
        Column("priority_holder", _("Por tipo de asegurado"), Flag()),
        facts.RENEWAL,
        Column("protected", _("Medidas en toda la producción"), Flag()),
        Column("instalments", _("Pago fraccionado"), Flag()),
        facts.MODULE,
    ),
    values=(_OF_NET,),
    exceptions=True,
)

TABLES = (RATED_GROUPS, RATES, MEASURES, MEASURE_DISCOUNTS, LEVIES, SUBSIDIES)

"""The stages of each module, with their floors, minimums, deductibles and caps."""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, PERCENT, Code, Either, Number, Several, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.vocabulary import DeductibleKind, Group, Guarantee, Risk, StageKind, Term


class RateTable(Term):
    """A table that gives a term's percentage, named by its code."""

    FARM = "farm_deductibles", _("Según nivel y tipo de explotación")
    FROST = "frost_deductibles", _("Según cultivo y ámbito")


RATE = Either(PERCENT, Word(RateTable))
STAGE_NAMES = Several(Code("stages"))
PCT = Column("pct", _("%"), PERCENT)

STAGES = TableSpec(
    "stages",
    _("Etapas de la liquidación"),
    _("Cada etapa liquida unos riesgos y da una línea. Se ejecutan por su orden."),
    key=facts.STAGE,
    conditions=(facts.SEEDLINGS, facts.CROP, *facts.COVER),
    values=(
        Column("order", _("Orden"), Number(low=1, high=99, whole=True)),
        Column("settles", _("Garantía"), Word(Guarantee)),
        Column("method", _("Cálculo"), Word(StageKind)),
        Column("group", _("Línea"), Word(Group)),
        Column("risks", _("Riesgos"), Several(Word(Risk))),
        Column("capital_pct", _("Capital (%)"), Number(low=1, high=1000)),
        Column("carry", _("Acumula lo no indemnizado de"), STAGE_NAMES, required=False),
        Column("lift_payable", _("Para el mínimo, suma lo indemnizado de"), STAGE_NAMES, required=False),
        Column("lift_counted", _("Para el mínimo, suma el daño de"), STAGE_NAMES, required=False),
    ),
    exceptions=True,
)
FLOORS = TableSpec(
    "floors",
    _("Siniestros acumulables"),
    _("Un daño cuenta en una etapa, como propio o acumulado de otra, solo si supera este porcentaje."),
    conditions=(facts.GUARANTEE, facts.STAGE, facts.RISK, facts.MODULE),
    values=(PCT,),
)
TERMS = TableSpec(
    "terms",
    _("Mínimos indemnizables y franquicias"),
    _("El daño debe superar el mínimo; después se le aplica la franquicia."),
    key=facts.STAGE,
    conditions=(
        facts.HOLDER_LOSS,
        facts.PARCEL_LOSS,
        facts.RAIN_CAP,
        *facts.COVER,
        facts.CROP,
        facts.SEEDLINGS,
    ),
    values=(
        Column("minimum", _("Mínimo (%)"), RATE),
        Column("deductible", _("Franquicia (%)"), RATE),
        Column("deductible_kind", _("Tipo de franquicia"), Word(DeductibleKind)),
    ),
)
GUARANTEED_SHARES = TableSpec(
    "guaranteed_shares",
    _("Garantizado"),
    _("La parte del valor base que se garantiza a la explotación."),
    key=facts.STAGE,
    conditions=(*facts.COVER, facts.CROP),
    values=(PCT, Column("deductible_eur", _("Deducible (€)"), AMOUNT)),
)
FARM_DEDUCTIBLES = TableSpec(
    "farm_deductibles",
    _("Franquicias por explotación"),
    _("Según el nivel de riesgo de la comarca y el tipo de explotación."),
    conditions=(facts.LOW_LOSS, facts.INSURED_VALUE, *facts.COVER, facts.LEVEL, facts.FARM_TYPE),
    values=(PCT,),
    grid=("level", "farm_type"),
)
FROST_DEDUCTIBLES = TableSpec(
    "frost_deductibles",
    _("Franquicias de helada por parcela"),
    _("Una fila con zonas no vale para una parcela sin zona."),
    key=facts.CROP,
    conditions=(facts.MODULE, *facts.PLACE, facts.VARIETY_GROUP, facts.EXTRA_EARLY),
    values=(PCT,),
)
COMARCA_LEVELS = TableSpec(
    "comarca_levels",
    _("Niveles de riesgo de las comarcas"),
    _("La fila sin provincia vale para el resto del ámbito."),
    conditions=(facts.COMARCA, facts.PROVINCE),
    values=(facts.LEVEL,),
)
FARM_TYPES = TableSpec(
    "farm_types",
    _("Tipos de explotación"),
    _("Según los valores de producción del seguro principal de toda la declaración."),
    conditions=(
        Column("sensitive_pct", _("Grupo sensible (%)"), PERCENT),
        Column("main_species_pct", _("Especie mayoritaria (%)"), PERCENT),
        facts.INSURED_VALUE,
    ),
    values=(facts.FARM_TYPE,),
)
CAPS = TableSpec(
    "caps",
    _("Límites máximos de daños"),
    _("Los daños de producción que cumplen una misma fila comparten su límite."),
    key=facts.RISK,
    conditions=(facts.HOLDER_LOSS, facts.PARCEL_LOSS, facts.RAIN_CAP, facts.MODULE),
    values=(PCT,),
    exceptions=True,
)

TABLES = (
    STAGES,
    TERMS,
    FLOORS,
    GUARANTEED_SHARES,
    FARM_DEDUCTIBLES,
    FROST_DEDUCTIBLES,
    COMARCA_LEVELS,
    FARM_TYPES,
    CAPS,
)

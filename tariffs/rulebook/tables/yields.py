"""How much a parcel or a farm may insure, and what a parcel's past seasons impose on it."""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, PERCENT, YEARS, Code, Flag, Number, Text, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.vocabulary import Term


class Memory(Term):
    """What a parcel's past seasons are read for."""

    HIGH_LOSS = "high_loss", _("Alta siniestralidad")
    RAIN = "rain", _("Límite por lluvia")


_SCALE = Column("scale", _("Escala"), Code())
_VARIETIES = Column("yield_variety", _("Grupo de variedades"), Code("yield_varieties"))
_SEASONS = Column("seasons", _("Campañas que se miran"), Number(low=1, high=20, whole=True))
_SHARE = Column("above_share_pct", _("Solo si el cultivo supera (% del valor)"), PERCENT, required=False)
_SCOPE = (
    *facts.OPTIONS,
    facts.COMARCA,
    facts.PROVINCE,
    facts.LEVEL,
    facts.EXTRA_EARLY,
    facts.VARIETY_GROUP,
    facts.CROP,
    facts.MODULE,
)

RULES = TableSpec(
    "yield_rules",
    _("Ámbitos con rendimiento máximo"),
    _(
        "Sin fila o con la fila en blanco, el rendimiento es libre. Las parcelas de un mismo conjunto "
        "se limitan juntas y se corrigen en proporción."
    ),
    conditions=_SCOPE,
    values=(
        Column("scale", _("Escala"), Code(), required=False),
        _SHARE,
        Column("pool", _("Conjunto"), Code(), required=False),
        Column("default_kg_ha", _("Asignado por defecto (kg/ha)"), AMOUNT, required=False),
    ),
    exceptions=True,
)
LIMITS = TableSpec(
    "yield_limits",
    _("Rendimientos máximos asegurables"),
    _("Kilos por hectárea de cada escala. Un cero significa que a esa edad no es asegurable."),
    key=_SCALE,
    conditions=(_VARIETIES, facts.AGE),
    values=(Column("kg_ha", _("Rendimiento (kg/ha)"), AMOUNT),),
    exceptions=True,
    grid=("yield_variety", "age"),
)
VARIETIES = TableSpec(
    "yield_varieties",
    _("Variedades con rendimiento propio"),
    _("Una variedad es del grupo si contiene alguno de sus nombres. Las demás son «resto de variedades»."),
    key=_VARIETIES,
    values=(
        Column("name", _("Nombre"), Text()),
        Column("names", _("Variedades, separadas por comas"), Text()),
    ),
    exceptions=True,
)
AGE_SHARES = TableSpec(
    "yield_age_shares",
    _("Parte del rendimiento asignado según la edad"),
    _("Un cero significa que no es asegurable. Sin fila, la parcela solo cuenta en la media de su conjunto."),
    conditions=(facts.CROP, facts.IRRIGATED, facts.AGE),
    values=(Column("pct", _("Parte (%)"), PERCENT),),
    exceptions=True,
    grid=("irrigated", "age"),
)
REDUCTIONS = TableSpec(
    "yield_reductions",
    _("Reducciones por polinizadores y colmenas"),
    _("Rebajan el rendimiento máximo de la escala."),
    conditions=(
        facts.COMARCA,
        facts.PROVINCE,
        Column("pollinators", _("Polinizadores adecuados"), Flag()),
        Column("enough_hives", _("Colmenas suficientes"), Flag()),
    ),
    values=(Column("pct", _("Reducción (%)"), PERCENT),),
    exceptions=True,
)
HIVES = TableSpec(
    "hive_needs",
    _("Colmenas necesarias"),
    _("Se suman las de la parcela y las de cada hectárea."),
    conditions=(facts.COMARCA, facts.PROVINCE, Column("area_ha", _("Superficie (ha)"), AMOUNT)),
    values=(Column("hives", _("Por parcela"), AMOUNT), Column("hives_per_ha", _("Por hectárea"), AMOUNT)),
    exceptions=True,
)
INDIVIDUAL = TableSpec(
    "individual_yields",
    _("Rendimiento máximo individualizado"),
    _("Qué parcelas se limitan por su histórico. Con las campañas en blanco, ninguna."),
    conditions=_SCOPE,
    values=(
        Column(_SEASONS.name, _SEASONS.source_label, _SEASONS.cell, required=False),
        Column("least_seasons", _("Mínimo de campañas aseguradas"), YEARS, required=False),
        Column("frost_loss_pct", _("Pérdidas por helada y cuajado desde (%)"), PERCENT, required=False),
        Column("by_place", _("Se aplica por su ámbito"), Flag(), required=False),
        _SHARE,
        Column("by_variety_group", _("Se agrupa por grupo varietal"), Flag(), required=False),
    ),
    exceptions=True,
)
INCREMENTS = TableSpec(
    "yield_increments",
    _("Incrementos de las plantaciones jóvenes"),
    _("Lo que crece el rendimiento obtenido al pasar de esa edad a la siguiente."),
    conditions=(facts.PROVINCE, facts.CROP, facts.AGE),
    values=(Column("pct", _("Incremento (%)"), Number(high=1000)),),
    exceptions=True,
    grid=("crop", "age"),
)
EXCUSED = TableSpec(
    "excused_harvests",
    _("Cosechas con helada excepcional"),
    _("Con daños de helada o cuajado, cuenta el menor de lo asignado, lo asegurado y lo esperado."),
    key=Column("harvest_year", _("Cosecha"), Number(low=1980, high=2200, whole=True)),
    conditions=(facts.PROVINCE,),
    exceptions=True,
)
MEMORIES = TableSpec(
    "parcel_memories",
    _("Histórico de la parcela"),
    _("Cuántas campañas de una parcela SIGPAC deciden cada medida. Sin fila, el plan no la aplica."),
    key=Column("memory", _("Medida"), Word(Memory)),
    values=(_SEASONS,),
    exceptions=True,
)
RAIN_CAPS = TableSpec(
    "rain_cap_scale",
    _("Límite por lluvia según el histórico"),
    _("El límite de daños de una parcela SIGPAC, por sus indemnizaciones sobre su prima de riesgo."),
    conditions=(
        Column("loss_years", _("Años con siniestro indemnizable"), YEARS),
        Column("ratio_pct", _("Ratio I/Prr (%)"), AMOUNT),
    ),
    values=(Column("pct", _("Límite (%)"), PERCENT),),
    exceptions=True,
)

TABLES = (
    *(RULES, LIMITS, VARIETIES, AGE_SHARES, REDUCTIONS, HIVES),
    *(INDIVIDUAL, INCREMENTS, EXCUSED, MEMORIES, RAIN_CAPS),
)

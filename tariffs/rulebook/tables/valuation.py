"""From what an adjuster counts to a percentage or a cost."""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, FACTOR, PERCENT, Code, Day, Flag, Number, Several, Text, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.vocabulary import BunchPhase, GrowthStage, Risk, Training, Work, WorkDeduction

QUANTITY_PCT = Column("quantity_pct", _("Daño en cantidad (%)"), PERCENT)
CURVE = Column("curve", _("Tabla de racimos"), Code("bunch_curves"))

FRUIT_SAMPLES = TableSpec(
    "fruit_samples",
    _("Muestras de frutos"),
    _("La depreciación de cada grupo de frutos, y los incrementos que se aplican a su media."),
    key=Column("sample", _("Tabla"), Code()),
    conditions=(facts.RISK, facts.DESTINATION, facts.CROP),
    values=(
        Column("name", _("Nombre"), Text()),
        Column("group_a", _("A (%)"), PERCENT),
        Column("group_a_max", _("A, a juicio del perito, hasta (%)"), PERCENT, required=False),
        Column("group_b", _("B (%)"), PERCENT),
        Column("group_c", _("C (%)"), PERCENT),
        Column("group_d", _("D (%)"), PERCENT, required=False),
        Column("increment_above", _("Incremento si la calidad supera (%)"), PERCENT, required=False),
        Column("increment_ratio", _("Relación sin incremento"), FACTOR, required=False),
        Column("increment_rate", _("Incremento por unidad (%)"), PERCENT, required=False),
        Column("severe_above", _("El exceso cuenta doble sobre (%)"), PERCENT, required=False),
        Column("final_factor", _("Factor final"), FACTOR, required=False),
    ),
    exceptions=True,
)
BUNCH_TABLES = TableSpec(
    "bunch_tables",
    _("Valoración por racimos"),
    _("La tabla que corresponde a cada fase y riesgo. Sin tabla, el daño es el medido."),
    key=Column("phase", _("Fase"), Word(BunchPhase)),
    conditions=(facts.RISK,),
    values=(
        Column("curve", CURVE.source_label, CURVE.cell, required=False),
        Column("by_berries", _("Mayoración por granos"), Flag(), required=False),
    ),
    exceptions=True,
)
BUNCH_CURVES = TableSpec(
    "bunch_curves",
    _("Tablas de racimos"),
    _("Del daño en cantidad al total. Entre dos puntos va en línea recta, salvo hacia un escalón."),
    key=CURVE,
    conditions=(QUANTITY_PCT,),
    values=(
        Column("total_pct", _("Daño total (%)"), PERCENT),
        Column("is_step", _("Escalón"), Flag(), required=False),
    ),
    exceptions=True,
    grid=("quantity_pct", "curve"),
)
BERRY_FACTORS = TableSpec(
    "berry_factors",
    _("Mayoración por tamaño del racimo"),
    _("Según los granos del racimo."),
    conditions=(Column("berries", _("Granos"), Number(high=10000)),),
    values=(Column("factor", _("Coeficiente"), FACTOR),),
)
TREE_LOSSES = TableSpec(
    "tree_losses",
    _("Árboles muertos y podados"),
    _("Daño = muertos × su factor + podados × el suyo, hasta el 100 %; o el daño fijo de la fila."),
    conditions=(
        facts.SEEDLINGS,
        facts.CROP,
        Column("uprooted", _("Se arranca"), Flag()),
        Column("spread", _("Repartidos por la parcela"), Flag()),
        Column("dead_pct", _("Muertos (%)"), PERCENT),
        facts.IRRIGATED,
    ),
    values=(
        Column("dead_factor", _("Factor de muertos"), FACTOR, required=False),
        Column("pruned_factor", _("Factor de podados"), FACTOR, required=False),
        Column("fixed_pct", _("Daño fijo (%)"), PERCENT, required=False),
    ),
)
NEXT_CROP = TableSpec(
    "next_crop",
    _("Pérdida de la cosecha siguiente"),
    _("Dónde se compensa, y qué efectos deben comprobarse antes."),
    key=facts.RISK,
    conditions=(
        facts.CROP,
        Column("harvested_on", _("Fecha de recolección"), Day()),
        facts.VARIETY_GROUP,
        facts.LOSS_DATE,
    ),
    values=(
        Column("defoliation_above", _("Defoliación superior al (%)"), PERCENT, required=False),
        Column("wounds_above", _("Heridas superiores a (cm por cm de ramo)"), FACTOR, required=False),
        Column("needs_effects", _("Exige efectos comprobados"), Flag()),
        Column("max_pct", _("Daño máximo (%)"), PERCENT),
    ),
    exceptions=True,
)
PRUNING_COSTS = TableSpec(
    "pruning_costs",
    _("Gastos de poda"),
    _("Se compensa la menor de las dos cantidades, sin mínimo ni franquicia."),
    key=facts.RISK,
    conditions=(
        Column("training", _("Conducción"), Word(Training)),
        QUANTITY_PCT,
        facts.LOSS_DATE,
        Column("pruned_on", _("Fecha de la poda"), Day()),
    ),
    values=(
        Column("eur_per_ha", _("€/ha"), AMOUNT),
        Column("max_pct", _("% del valor asegurado"), PERCENT),
    ),
    exceptions=True,
)
EARLY_LOSSES = TableSpec(
    "early_losses",
    _("Siniestros tempranos"),
    _("Hasta el último de estos estados, la producción esperada no pasa del rendimiento máximo."),
    conditions=(facts.CROP, *facts.COVER),
    values=(
        Column("until", _("Hasta"), Several(Word(GrowthStage))),
        Column("always", _("Riesgos siempre tempranos"), Several(Word(Risk)), required=False),
    ),
    exceptions=True,
)
UNDONE_WORK = TableSpec(
    "undone_work",
    _("Labores no realizadas"),
    _("La deducción por un embolsado o un aclareo que el precio asegurado incluye."),
    key=Column("work", _("Labor"), Word(Work)),
    conditions=(
        Column("needless", _("Innecesaria"), Flag()),
        Column("hail_before_work", _("Pedrisco anterior"), Flag()),
        Column("loss_before_work", _("Siniestro anterior"), Flag()),
        QUANTITY_PCT,
        Column("done", _("Realizada"), Flag()),
        facts.DESTINATION,
        facts.CROP,
    ),
    values=(Column("deduction", _("Deducción"), Word(WorkDeduction)),),
    exceptions=True,
)

TABLES = (
    FRUIT_SAMPLES,
    BUNCH_TABLES,
    BUNCH_CURVES,
    BERRY_FACTORS,
    TREE_LOSSES,
    NEXT_CROP,
    PRUNING_COSTS,
    EARLY_LOSSES,
    UNDONE_WORK,
)

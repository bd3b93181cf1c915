"""What a holder's past seasons earn: a bonus or surcharge, a high-loss type, low-loss status.

The grids are sparse, as the printed ones are: a case outside them is left undecided, with its reason.
"""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, PERCENT, YEARS, Flag, Number, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.vocabulary import Term


class Span(Term):
    RENEWAL = "renewal", _("Renovación")
    BONUS = "bonus", _("Bonificación o recargo")
    FROST = "frost", _("Resultados de helada y cuajado")


class Correction(Term):
    """Applied in this order."""

    SINGLE_LOSS = "single_loss", _("Un solo plan con indemnización")
    UNPAID_CLAIM = "unpaid_claim", _("Siniestro declarado sin indemnización")


_MEASURE = Number(low=-100, high=100)
_TYPE = Number(high=3, whole=True)

MEASURE = Column("pct", _("Bonificación (−) o recargo (%)"), _MEASURE)
PREVIOUS = Column("previous_pct", _("Medida anterior (%)"), _MEASURE)
RATIO = Column("ratio_pct", _("Indemnizaciones sobre primas (%)"), AMOUNT)
PLANS = Column("plans", _("Planes contratados"), YEARS)
LAPSE = Column("lapse", _("Planes desde el último contratado (1: el anterior)"), YEARS)
LOSS_PLANS = Column("loss_plans", _("Planes con siniestro"), YEARS)
HIGH_LOSS = Column("type", _("Tipo (0: ninguno)"), _TYPE)

RECORD_SPANS = TableSpec(
    "record_spans",
    _("Planes del histórico que se cuentan"),
    _("Cuántos planes anteriores mira cada cálculo. Sin su fila, el plan no tiene ese cálculo."),
    key=Column("span", _("Cálculo"), Word(Span)),
    values=(Column("plans", _("Planes"), Number(low=1, high=50, whole=True)),),
    exceptions=True,
)
BONUS_CASES = TableSpec(
    "bonus_cases",
    _("Bonificaciones y recargos: casos fuera de las tablas"),
    _("Se miran antes que las tablas."),
    conditions=(
        Column("last_ratio_pct", _("Indemnización sobre prima del último plan (%)"), AMOUNT),
        RATIO,
        PREVIOUS,
        PLANS,
        LAPSE,
    ),
    values=(MEASURE,),
    exceptions=True,
)
BONUS_BY_MEASURE = TableSpec(
    "bonus_by_measure",
    _("Bonificaciones y recargos según la medida anterior"),
    _("Un plan usa esta tabla o la de años contratados."),
    conditions=(RATIO, PREVIOUS, PLANS),
    values=(MEASURE,),
    exceptions=True,
    grid=(PREVIOUS.name, RATIO.name),
)
BONUS_BY_YEARS = TableSpec(
    "bonus_by_years",
    _("Bonificaciones y recargos según los años contratados"),
    _("Se usa si la tabla según la medida anterior está vacía."),
    conditions=(RATIO, PLANS, LAPSE),
    values=(MEASURE,),
    exceptions=True,
    grid=(RATIO.name, PLANS.name),
)
BONUS_CORRECTIONS = TableSpec(
    "bonus_corrections",
    _("Bonificaciones y recargos: correcciones"),
    _("Sustituyen la medida de las tablas, o le suman puntos."),
    key=Column("correction", _("Corrección"), Word(Correction)),
    conditions=(
        Column("measure_pct", _("Medida de las tablas (%)"), _MEASURE),
        PLANS,
        Column("paid_plans", _("Planes con indemnización"), YEARS),
        Column("last_claimed_pct", _("Superficie siniestrada en el último plan (%)"), PERCENT),
        Column("last_paid", _("Indemnizado en el último plan"), Flag()),
    ),
    values=(
        Column("becomes_pct", _("Pasa a ser (%)"), _MEASURE, required=False),
        Column("added_pct", _("Puntos que se suman (%)"), _MEASURE, required=False),
    ),
    exceptions=True,
)
LOSS_SEASONS = TableSpec(
    "loss_seasons",
    _("Alta siniestralidad: plan con siniestro"),
    _("Un plan cuenta como siniestrado si su resultado de helada y cuajado cumple una fila."),
    conditions=(RATIO,),
    exceptions=True,
)
EXCUSED_SEASONS = TableSpec(
    "excused_seasons",
    _("Alta siniestralidad: siniestros que no se cuentan"),
    _("No cuentan como plan con siniestro para entrar en alta siniestralidad."),
    key=Column("harvest_year", _("Cosecha"), Number(low=1980, high=2199, whole=True)),
    conditions=(facts.PROVINCE,),
    exceptions=True,
)
HIGH_LOSS_ENTRY = TableSpec(
    "high_loss_entry",
    _("Alta siniestralidad: entrada"),
    _("Para quien no lo era en el plan anterior, por sus resultados de helada y cuajado."),
    conditions=(RATIO, LOSS_PLANS, PLANS, Column("former", _("Lo fue antes"), Flag())),
    values=(HIGH_LOSS,),
    exceptions=True,
)
HIGH_LOSS_MOVES = TableSpec(
    "high_loss_moves",
    _("Alta siniestralidad: cambio de tipo"),
    _("Para quien ya lo era, por sus resultados de helada y cuajado desde entonces."),
    conditions=(RATIO, LOSS_PLANS, PLANS, Column("previous_type", _("Tipo anterior"), _TYPE)),
    values=(HIGH_LOSS,),
    exceptions=True,
    grid=("previous_type", RATIO.name),
)
LOW_LOSS_CRITERIA = TableSpec(
    "low_loss_criteria",
    _("Baja siniestralidad"),
    _("Lo es quien cumple una fila entera. Los planes y el resultado son los de helada y cuajado."),
    conditions=(RATIO, facts.FARM_TYPE, facts.INSURED_VALUE, PLANS, facts.HAS_BONUS),
    exceptions=True,
)

TABLES = (
    RECORD_SPANS,
    BONUS_CASES,
    BONUS_BY_MEASURE,
    BONUS_BY_YEARS,
    BONUS_CORRECTIONS,
    LOSS_SEASONS,
    EXCUSED_SEASONS,
    HIGH_LOSS_ENTRY,
    HIGH_LOSS_MOVES,
    LOW_LOSS_CRITERIA,
)

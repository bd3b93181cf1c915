"""Deadlines, penalties, single figures, and the clauses of the calculation itself."""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, DAYS, PERCENT, Day, Either, Flag, Number, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.vocabulary import Deadline, Finding, Lateness, Parameter, Procedure, Term


class Reduction(Term):
    PROPORTIONAL = "proportional", _("El mismo porcentaje del incumplimiento")


NOTICE_LIMITS = TableSpec(
    "notice_limits",
    _("Plazos para comunicar el siniestro"),
    _("Vale el más temprano de los plazos de la fila."),
    key=Column("lateness", _("Si llega tarde"), Word(Lateness)),
    conditions=(
        facts.RISK,
        facts.GUARANTEE,
        Column("days_of_cover_left", _("Días hasta el final de garantías"), Number(high=999, whole=True)),
        facts.CROP,
        facts.VARIETY_GROUP,
        facts.COMARCA,
        facts.PROVINCE,
        facts.LEVEL,
    ),
    values=(
        Column("days_after_loss", _("Días desde el siniestro"), DAYS, required=False),
        Column("days_after_cover", _("Días desde el final de garantías"), DAYS, required=False),
        Column("last_day", _("Fecha límite"), Day(), required=False),
    ),
    exceptions=True,
)
DEADLINES = TableSpec(
    "deadlines",
    _("Plazos de la aseguradora y de la peritación"),
    _("En días naturales; dos días son 48 horas."),
    key=Column("deadline", _("Plazo"), Word(Deadline)),
    conditions=(facts.RISK, facts.MODULE),
    values=(
        Column("days", _("Días"), DAYS),
        Column("waived_for_quality", _("No se exige sin pérdidas en cantidad"), Flag(), required=False),
    ),
)
PENALTIES = TableSpec(
    "penalties",
    _("Penalizaciones"),
    _("Lo que se deduce de la indemnización neta según el alcance del incumplimiento."),
    key=Column("finding", _("Incumplimiento"), Word(Finding)),
    conditions=(Column("extent_pct", _("Alcance (%)"), PERCENT),),
    values=(Column("reduction", _("Deducción (%)"), Either(PERCENT, Word(Reduction))),),
)
PARAMETERS = TableSpec(
    "parameters",
    _("Otras cifras"),
    _("Cifras sueltas de las condiciones."),
    key=Column("parameter", _("Cifra"), Word(Parameter)),
    conditions=(Column("fallen_block", _("Bloque de árboles caídos"), Flag()), facts.GUARANTEE, facts.MODULE),
    values=(Column("value", _("Valor"), AMOUNT),),
)
CLAUSES = TableSpec(
    "clauses",
    _("Cláusulas del cálculo"),
    _("La cláusula que citan los pasos que no tienen cifra propia."),
    key=Column("procedure", _("Paso"), Word(Procedure)),
)

TABLES = (NOTICE_LIMITS, DEADLINES, PENALTIES, PARAMETERS, CLAUSES)

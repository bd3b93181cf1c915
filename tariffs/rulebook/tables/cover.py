"""Which damages are covered, and from when to when."""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import DAYS, Code, Day, Either, Flag, Several, Text, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.vocabulary import GrowthStage, Risk, Term


class EndOfCover(Term):
    CHOSEN = "chosen", _("La fecha elegida en la parcela")


MOMENT = Either(Day(), Word(GrowthStage))

RISKS = TableSpec(
    "risks",
    _("Riesgos cubiertos"),
    _("Qué riesgos existen para cada cultivo y garantía. Además, una etapa del módulo debe incluirlos."),
    key=facts.RISK,
    conditions=(
        facts.GUARANTEE,
        facts.PREVIOUS_MODULE,
        facts.RENEWAL,
        facts.CROP,
        facts.FRUIT_SET_AREA,
        facts.SEEDLINGS,
        *facts.COVER,
    ),
    values=(
        Column("covered", _("Cubierto"), Flag()),
        Column("treated_as", _("Se liquida como"), Word(Risk), required=False),
        Column("quality", _("Cubre la calidad"), Flag(), required=False),
        Column("waives_structural", _("Exime del daño estructural"), Flag(), required=False),
    ),
)
FRUIT_SET_AREAS = TableSpec(
    "fruit_set_areas",
    _("Ámbito de la falta de cuajado"),
    _("Las comarcas y cultivos en que se garantiza."),
    conditions=(facts.COMARCA, facts.PROVINCE, facts.LEVEL, facts.CROP),
    values=(Column("covered", _("Cubierto"), Flag()),),
)
PERIODS = TableSpec(
    "periods",
    _("Inicio de garantías de la producción"),
    _("Un estado fenológico sin fecha registrada no limita. Todas las fechas son inclusivas."),
    key=facts.RISK,
    conditions=(facts.CROP, facts.FRUIT_SET_AREA, facts.MODULE),
    values=(
        Column("starts", _("Inicio"), MOMENT),
        Column("ends", _("Final propio del riesgo"), MOMENT, required=False),
        Column("before_start", _("Antes del inicio es"), Word(Risk), required=False),
        Column("quality_from", _("Calidad desde"), Day(), required=False),
    ),
)
END_DATES = TableSpec(
    "end_dates",
    _("Final de garantías de la producción"),
    _("Vale la más temprana de las fechas de la fila, o la recolección si es anterior."),
    key=facts.CROP,
    conditions=(Column("gibberellic", _("Tratada con ácido giberélico"), Flag()), facts.COVER_UNTIL),
    values=(Column("ends", _("Fin"), Several(Either(Day(), Word(EndOfCover)))),),
)
START_EXCEPTIONS = TableSpec(
    "start_exceptions",
    _("Excepciones a la toma de efecto"),
    _("Riesgos que conservan su carencia, o que se cubren desde antes de contratar."),
    key=facts.RISK,
    conditions=(facts.RENEWAL, facts.CONTRACTED_ON, facts.GUARANTEE, *facts.COVER),
    values=(
        Column("waiting_days", _("Días de carencia"), DAYS, required=False),
        Column("backdated_days", _("Días cubiertos antes de contratar"), DAYS, required=False),
    ),
    exceptions=True,
)
EARLIEST_STAGES = TableSpec(
    "earliest_stages",
    _("Fecha más temprana de un estado fenológico"),
    _("Un estado registrado antes se toma como alcanzado en esta fecha."),
    key=Column("growth_stage", _("Estado"), Word(GrowthStage)),
    conditions=(
        Column("under_net", _("Bajo malla"), Flag()),
        Column("ripening_group", _("Grupo de envero"), Code()),
    ),
    values=(Column("not_before", _("No antes de"), Day()),),
    exceptions=True,
)
STAGE_WINDOWS = TableSpec(
    "stage_windows",
    _("Fechas verosímiles de cada estado fenológico"),
    _("No deciden ningún importe. Si falta una fecha y alguna de estas lo cambiaría, se pone un reparo."),
    key=Column("growth_stage", _("Estado"), Word(GrowthStage)),
    conditions=(facts.COMARCA, facts.PROVINCE, facts.CROP),
    values=(Column("earliest", _("Como pronto"), Day()), Column("latest", _("Como tarde"), Day())),
    exceptions=True,
)
COMPLEMENTARY = TableSpec(
    "complementary",
    _("Riesgos del seguro complementario"),
    _("Los daños para los que cuentan los kilos del complementario."),
    key=facts.RISK,
    conditions=(*facts.COVER, facts.GUARANTEE, facts.CROP),
    values=(
        Column("counts", _("Cuentan"), Flag()),
        Column("starts", _("No antes de"), MOMENT, required=False),
    ),
    exceptions=True,
)
EXCLUSIONS = TableSpec(
    "exclusions",
    _("Exclusiones"),
    _("Los motivos que el perito puede señalar para dejar un daño fuera."),
    key=Column("exclusion", _("Código"), Code()),
    conditions=(facts.RISK, facts.CROP, facts.SEEDLINGS),
    values=(Column("reason", _("Motivo"), Text()),),
    exceptions=True,
)

TABLES = (
    RISKS,
    FRUIT_SET_AREAS,
    PERIODS,
    END_DATES,
    START_EXCEPTIONS,
    EARLIEST_STAGES,
    STAGE_WINDOWS,
    COMPLEMENTARY,
    EXCLUSIONS,
)

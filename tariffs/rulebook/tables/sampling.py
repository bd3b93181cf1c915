"""How much an adjuster must count for a result to stand."""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, Number, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.vocabulary import Term, Training

_COUNT = Number(low=1, high=100_000, whole=True)


class SamplePurpose(Term):
    FROST = "frost", _("Inspección de helada")
    FINAL = "final", _("Tasación definitiva")
    ESTIMATE = "estimate", _("Aforo")


class SampleUnit(Term):
    CORYMBS = "corymbs", _("corimbos")
    SHOOTS = "shoots", _("ramos")
    FRUITS = "fruits", _("frutos")
    TREES = "trees", _("árboles")
    VINES = "vines", _("cepas")


MINIMUM_SAMPLES = TableSpec(
    "minimum_samples",
    _("Muestras mínimas"),
    _("Lo que la norma de peritación manda contar. Cada tramo empezado suma su suplemento entero."),
    key=Column("purpose", _("Muestreo"), Word(SamplePurpose)),
    conditions=(
        facts.CROP,
        Column("training", _("Conducción"), Word(Training)),
        Column("kg", _("Producción de la parcela (kg)"), AMOUNT),
    ),
    values=(
        Column("units", _("Unidades"), _COUNT),
        Column("unit", _("Unidad"), Word(SampleUnit)),
        Column("trees", _("Tomadas de (árboles)"), _COUNT, required=False),
        Column("extra_units", _("Suplemento por tramo"), _COUNT, required=False),
        Column("step_kg", _("Tramo (kg)"), Number(low=1), required=False),
        Column("above_kg", _("A partir de (kg)"), AMOUNT, required=False),
        Column("above_ha", _("O por hectárea, a partir de (ha)"), AMOUNT, required=False),
    ),
    exceptions=True,
)

TABLES = (MINIMUM_SAMPLES,)

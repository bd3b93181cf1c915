"""A file of parcels' past seasons: one row for each planting and harvest."""

from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from common import formats
from common.importing.batch import Batch, fetch
from common.importing.columns import field_column
from common.importing.entries import Entry
from common.importing.intake import Intake, run_import
from common.importing.jobs import ImportJob
from common.importing.report import ImportReport
from common.jobs.kinds import register
from common.parsing.numbers import DecimalMark
from common.parsing.words import fold
from policies.importing.words import catalogue_words
from policies.models import ParcelSeason
from policies.services.parcel_history import rulebooks_by_line, season_problems, whole_parcel

_season = partial(field_column, ParcelSeason)

COLUMNS = (
    _season("line", "linea, línia, line", required=True),
    _season("harvest_year", "cosecha, collita, harvest, harvest year", required=True),
    _season("sigpac", "sigpac, referencia sigpac, sigpac reference", required=True, parse=whole_parcel),
    _season("crop", "cultivo, conreu, crop", required=True),
    _season("variety", "variedad, varietat, variety"),
    _season("variety_group", "grupo_varietal, grup varietal, variety group"),
    _season("age_years", "edad, edat, age"),
    _season("area_ha", "superficie_ha, superficie, area, area ha", required=True),
    _season("insured_kg", "produccion_kg, producción asegurada, producció kg, insured kg", required=True),
    _season("complementary_kg", "complementario_kg, complementari kg, complementary kg"),
    _season("ceiling_kg", "produccion_maxima_kg, producció màxima kg, ceiling kg"),
    _season("final_kg", "produccion_final_kg, producció final kg, final kg"),
    _season("hail_loss_kg", "perdida_pedrisco_kg, pèrdua pedregada kg, hail loss kg"),
    _season("frost_loss_kg", "perdida_helada_kg, pèrdua glaçada kg, frost loss kg"),
    _season("rain_indemnity", "indemnizacion_lluvia, indemnització pluja, rain indemnity"),
    _season("rain_premium", "prima_lluvia, prima pluja, rain premium"),
    _season("high_loss_type", "alta_siniestralidad, alta sinistralitat, high loss type"),
)
_TITLES = {column.attribute: column.name for column in COLUMNS}


def import_parcel_history(
    content: bytes, *, by: User | None, dry_run: bool = False, decimal_mark: DecimalMark | None = None
) -> ImportReport:
    return run_import(
        content, COLUMNS, _load, by=by, dry_run=dry_run, decimal_mark=decimal_mark, together=("sigpac",)
    )


def _load(intake: Intake) -> None:
    books = rulebooks_by_line()
    crops = {line: catalogue_words(book, "crops") for line, book in books.items()}
    references = {row["sigpac"] for row in intake.rows if row["sigpac"]}
    entered = fetch(ParcelSeason.objects.filter(source=None), "sigpac", references)
    stored = {_planting(vars(season)): season for season in entered}
    batch = Batch(ParcelSeason, intake)
    first_rows: dict[tuple[Any, ...], int] = {}
    for row in intake.rows:
        if row["linea"] in crops:
            intake.interpret(row, "cultivo", crops[row["linea"]])
        if not intake.is_sound([row]):
            continue
        entry = Entry(intake, [row], COLUMNS)
        planting = _planting(entry.values())
        if (first := first_rows.setdefault(planting, row.number)) != row.number:
            message = _(
                "Repite la plantación y la cosecha de la fila %(row)d. Sume los recintos en una fila."
            )
            intake.error(row, "sigpac", message % {"row": first})
            continue
        season = batch.put(stored.get(planting), entry.values(stored.get(planting)))
        intake.add_total(_("Superficie"), formats.HECTARES, season.area_ha)
        intake.add_total(_("Producción asegurada"), formats.KILOS, season.insured_kg)
        for problem in season_problems(season, books):
            intake.error(row, _TITLES[problem.field], problem.message)
    if not intake.errors:
        batch.save()


def _planting(values: dict[str, Any]) -> tuple[Any, ...]:
    names = ("line", "harvest_year", "sigpac", "crop", "age_years")
    return *(values.get(name) for name in names), fold(values.get("variety") or "")


@register
class ParcelHistoryImport(ImportJob):
    name = "import_parcel_history"
    label = gettext_lazy("Carga del histórico de parcelas")
    permission = "policies.change_parcelseason"
    importer = staticmethod(import_parcel_history)
    columns = COLUMNS
    admin_pages = "policies_parcelseason"

"""Files of holders' past seasons: one row per holder, line and harvest."""

from functools import partial

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from common import formats
from common.importing.batch import Batch, fetch
from common.importing.columns import column, field_column
from common.importing.entries import Entry
from common.importing.intake import Intake, grouped, run_import
from common.importing.jobs import ImportJob
from common.importing.report import ImportReport
from common.jobs.kinds import register
from common.parsing.numbers import DecimalMark
from policies.importing.columns import NIF
from policies.importing.words import province_words
from policies.models import Holder, HolderSeason
from policies.models.seasons import Origin
from tariffs.models import Plan

_season = partial(field_column, HolderSeason)

COLUMNS = (
    NIF,
    _season("line", "linea, line", required=True),
    _season("harvest_year", "cosecha, collita, harvest, harvest year", required=True),
    _season("premium", "prima, premium"),
    _season("indemnity", "indemnizacion, indemnització, indemnity", required=True),
    _season("claimed_area_pct", "superficie_siniestrada, superfície sinistrada, claimed area"),
    _season("bonus_pct", "bonificacion, medida, bonificació, mesura, bonus"),
    _season("frost_covered", "cubre_helada, cobreix gelada, frost covered"),
    _season("frost_premium", "prima_helada, prima gelada, frost premium"),
    _season("frost_indemnity", "indemnizacion_helada, indemnització gelada, frost indemnity"),
    _season("high_loss_type", "alta_siniestralidad, alta sinistralitat, high loss"),
    column("provincia, province", attribute="province_id"),
)
_COLUMN_OF = {item.attribute: item.name for item in COLUMNS}


def import_history(
    content: bytes, *, by: User | None, dry_run: bool = False, decimal_mark: DecimalMark | None = None
) -> ImportReport:
    """Store the whole file, or raise Refused with every error in it."""
    return run_import(
        content, COLUMNS, _load, by=by, dry_run=dry_run, decimal_mark=decimal_mark, together=("nif",)
    )


def _load(intake: Intake) -> None:
    locked = Holder.objects.select_for_update(no_key=True).order_by("pk")
    holders = {holder.nif: holder for holder in fetch(locked, "nif", grouped(intake.rows, "nif"))}
    _check_references(intake, holders)
    seasons = fetch(HolderSeason.objects.select_related("holder"), "holder__nif", holders)
    stored = {(season.holder.nif, season.line, season.harvest_year): season for season in seasons}
    batch = Batch(HolderSeason, intake)
    for key, rows in grouped(intake.rows, "nif", "linea", "cosecha").items():
        entry = Entry(intake, rows, COLUMNS)
        if entry.is_sound:
            values = entry.values(stored.get(key)) | {"origin": Origin.IMPORTED.value}
            _check_season(entry, batch.put(stored.get(key), values, holder=holders[key[0]]))
            intake.add_total(_("Primas"), formats.EUROS, entry["prima"])
            intake.add_total(_("Indemnizaciones"), formats.EUROS, entry["indemnizacion"])
    if not intake.errors:
        batch.save()


def _check_references(intake: Intake, holders: dict[str, Holder]) -> None:
    provinces, lines = province_words(), set(Plan.objects.values_list("line", flat=True))
    for row in intake.rows:
        intake.interpret(row, "provincia", provinces)
        if row["nif"] and row["nif"] not in holders:
            intake.error(row, "nif", _("No hay ningún asegurado con este NIF. Delo de alta primero."))
        if row["linea"] and row["linea"] not in lines:
            message = _("Ningún plan es de esta línea. Se admite: %(lines)s.")
            intake.error(row, "linea", message % {"lines": ", ".join(map(str, sorted(lines)))})


def _check_season(entry: Entry, season: HolderSeason) -> None:
    for field, message in season.contradictions().items():
        entry.error(_COLUMN_OF[field], message)
    unpriced = _("Hay indemnización y falta la prima: sin ella no se podrá calcular su resultado.")
    if season.indemnity and not season.premium:
        entry.warn("prima", unpriced)
    if season.frost_indemnity and not season.frost_premium:
        entry.warn("prima_helada", unpriced)


@register
class HistoryImport(ImportJob):
    name = "import_history"
    label = gettext_lazy("Carga de históricos de asegurados")
    permission = "policies.import_history"
    importer = staticmethod(import_history)
    columns = COLUMNS
    meanings = {
        "nif": gettext_lazy("NIF de un asegurado ya dado de alta"),
        "provincia": gettext_lazy("Código o nombre de la provincia"),
    }
    admin_pages = "policies_holderseason"

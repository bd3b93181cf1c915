"""From a file's rows to the policies that they appraise."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from claims.importing import columns
from claims.importing.appraisals import Appraisals
from claims.importing.checks import refuse_unsettleable
from claims.importing.rows import check_rows
from common.importing.batch import fetch
from common.importing.intake import Intake, grouped, run_import
from common.importing.report import ImportReport
from common.parsing.numbers import DecimalMark
from common.parsing.words import Words
from common.tables import Row
from policies.importing.numbers import restore_zeros
from policies.importing.words import catalogue_words
from policies.models import Declaration
from tariffs.services.rulebooks import current_versions, rulebook_of

# An error in these may be already written, and the engine would only repeat it.
_CHECKED_ONCE_WRITTEN = (*columns.FINDINGS, *columns.INSTALLATION_DAMAGE)


def import_appraisals(
    content: bytes, *, by: User | None, dry_run: bool = False, decimal_mark: DecimalMark | None = None
) -> ImportReport:
    """Store the whole file, or raise Refused with every error in it."""
    return run_import(
        content,
        columns.COLUMNS,
        _load,
        by=by,
        dry_run=dry_run,
        decimal_mark=decimal_mark,
        together=("poliza",),
    )


def _load(intake: Intake) -> None:
    restore_zeros(intake)
    check_rows(intake)
    policies = _policies_in_force(intake)
    _interpret_plan_words(intake, policies)
    appraisals = Appraisals(intake, [declaration.pk for declaration in policies])
    for declaration, rows in policies.items():
        appraisals.read(declaration, rows)
    # The sound rows are written even if others are not, so that the engine can add its errors too.
    changed = appraisals.save()
    to_check = {
        declaration.pk: rows
        for declaration, rows in policies.items()
        if declaration.pk in changed and intake.is_sound(rows, _CHECKED_ONCE_WRITTEN)
    }
    refuse_unsettleable(intake, to_check)


def _policies_in_force(intake: Intake) -> dict[Declaration, list[Row]]:
    by_number = grouped(intake.rows, "poliza")
    locked = Declaration.objects.select_for_update(no_key=True).order_by("pk")
    stored = {declaration.number: declaration for declaration in fetch(locked, "number", by_number)}
    policies = {}
    for number, rows in by_number.items():
        if number not in stored:
            message = _("No existe esta póliza. Revise el número o cargue antes su declaración.")
        elif stored[number].state == Declaration.State.VOID:
            message = _("La póliza es nula y no cubre ningún siniestro.")
        elif stored[number].state != Declaration.State.IN_FORCE:
            message = _("La póliza es un borrador. Solo se peritan pólizas en vigor, con fecha de efecto.")
        else:
            policies[stored[number]] = rows
            continue
        for row in rows:
            intake.error(row, "poliza", message)
    return policies


def _interpret_plan_words(intake: Intake, policies: Mapping[Declaration, Sequence[Row]]) -> None:
    by_plan: dict[int, list[Row]] = defaultdict(list)
    for declaration, rows in policies.items():
        by_plan[declaration.plan_id] += rows
    versions = current_versions()
    for plan, rows in by_plan.items():
        book = rulebook_of(versions[plan])
        exclusions = Words({code: code for code in book["exclusions"].branches})
        installations = catalogue_words(book, "installations")
        for row in rows:
            intake.interpret(row, "exclusion", exclusions)
            intake.interpret(row, "instalacion_sin_asegurar", installations)

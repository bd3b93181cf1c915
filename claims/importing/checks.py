"""The engine's verdict on what a file has written, placed at the file's rows."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any

from django.dispatch import receiver
from django.utils.translation import gettext as _

from claims.cases.stored import cases_of
from claims.doubts.in_records.under_review import Policies
from claims.doubts.register import trial_of
from claims.engine.admission import parcel_field
from claims.importing.implausible import warn_of_implausible
from claims.models import Claim, Settlement
from common.importing.batch import batches
from common.importing.intake import Intake, grouped
from common.lookups import Among
from common.problems import Problem, Refused
from common.tables import Row
from policies.importing.loader import declarations_revised, declarations_revising
from policies.models import Declaration
from tariffs.services.rulebooks import current_versions

_DECLARATIONS_AT_ONCE = 200


@receiver(declarations_revising)
def note_nets_before(intake: Intake, ids: Collection[int], **_signal: Any) -> None:
    """Call it before writing. One that cannot be settled yet is paid nothing."""
    for some in batches(_claimed(ids), _DECLARATIONS_AT_ONCE):
        policies, _refusals = _settled(some)
        intake.report.movement.before += sum(trial.answer.net for trial in policies.trials.values())


@receiver(declarations_revised)
def refuse_unsettleable(intake: Intake, rows: Mapping[int, Sequence[Row]], **_signal: Any) -> None:
    """`rows` are those of each declaration to check, by its id. What is only implausible is a warning."""
    movement, claimed = intake.report.movement, _claimed(rows)
    approved = Settlement.objects.filter(Among("declaration", claimed), number__isnull=False, corrects=None)
    movement.policies += len(claimed)
    movement.approved += approved.count()
    for number, ids in enumerate(batches(rows, _DECLARATIONS_AT_ONCE)):
        intake.on_progress(_("Comprobando las pólizas"), number * _DECLARATIONS_AT_ONCE, len(rows))
        policies, refusals = _settled(ids)
        for declaration_id, problems in refusals.items():
            _place(intake, rows[declaration_id], problems)
        policies.trials = {pk: trial for pk, trial in policies.trials.items() if pk in claimed}
        movement.after += sum(trial.answer.net for trial in policies.trials.values())
        # A gap in the plan's tables becomes a doubt when the policy is settled, and refuses no file.
        with suppress(Refused):
            warn_of_implausible(intake, policies, rows)


def _claimed(ids: Collection[int]) -> set[int]:
    claims = Claim.objects.filter(Among("declaration", ids), declaration__state=Declaration.State.IN_FORCE)
    return set(claims.order_by().values_list("declaration", flat=True))


def _settled(ids: Collection[int]) -> tuple[Policies, dict[int, list[Problem]]]:
    declarations = Declaration.objects.in_force().filter(Among("pk", ids)).in_bulk()
    versions, cases, trials, refusals = current_versions(), cases_of(declarations), {}, {}
    for pk, case in cases.items():
        try:
            if case["parcels"] and (version := versions.get(declarations[pk].plan_id)):
                trials[pk] = trial_of(case, version)
        except Refused as refusal:
            refusals[pk] = refusal.problems
    return Policies(declarations, cases, trials), refusals


def _place(intake: Intake, rows: Sequence[Row], problems: Sequence[Problem]) -> None:
    by_parcel = {
        parcel_field(str(number)): parcel_rows for number, parcel_rows in grouped(rows, "parcela").items()
    }
    for problem in problems:
        if parcel_rows := by_parcel.get(problem.field.partition(",")[0]):
            damaged = [row for row in parcel_rows if row.values.get("dano_pct") is not None]
            for row in damaged or parcel_rows[:1]:
                intake.error(row, "dano_pct" if damaged else "parcela", problem.message)
        else:
            intake.error(rows[0], "poliza", str(problem))

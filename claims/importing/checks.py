"""The engine's verdict on what a file has written, placed at the file's rows."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.dispatch import receiver
from django.utils.translation import gettext as _

from claims.cases.checks import settling_problems
from claims.engine.admission import parcel_field
from common.importing.batch import batches
from common.importing.intake import Intake, grouped
from common.problems import Problem
from common.tables import Row
from policies.importing.loader import declarations_revised

_DECLARATIONS_AT_ONCE = 200


@receiver(declarations_revised)
def refuse_unsettleable(intake: Intake, rows: Mapping[int, Sequence[Row]], **_signal: Any) -> None:
    """`rows` are those of each declaration to check, by its id."""
    for number, ids in enumerate(batches(rows, _DECLARATIONS_AT_ONCE)):
        intake.on_progress(_("Comprobando las pólizas"), number * _DECLARATIONS_AT_ONCE, len(rows))
        for declaration_id, problems in settling_problems(ids).items():
            _place(intake, rows[declaration_id], problems)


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

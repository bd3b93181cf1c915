"""What the tariff editors do: this year's plans, and a change still to be published."""

from dataclasses import replace
from datetime import date, time

from django.db.models import QuerySet

from office.demo.cast import Cast
from office.demo.clock import Story, at
from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.vocabulary import Basis
from tariffs.services.drafts import replace_table, start_draft, table_rows
from tariffs.services.new_year import roll_forward
from tariffs.services.publication import publish
from tariffs.services.rulebooks import rows_digest, stored_rows


def backdate_shipped_plans() -> None:
    """An acta cites the version published by its day, and these were published on installing."""
    for plan in Plan.objects.all():
        published_at = at(date(plan.harvest_year - 1, 8, 1), time(9))
        # The model's own manager refuses any change to a published version.
        QuerySet(PlanVersion).filter(plan=plan).update(created_at=published_at, published_at=published_at)


def plan_for(shipped_code: str, harvest: int, cast: Cast) -> Plan:
    """Rolled forward and published the first time that it is needed."""
    shipped = Plan.objects.get(code=shipped_code)
    family, year = shipped_code.rsplit("-", 1)
    new_year = str(int(year) + harvest - shipped.harvest_year)
    code = f"{family}-{new_year}"
    if plan := Plan.objects.filter(code=code).first():
        return plan
    name = shipped.name.replace(year, new_year)
    draft = roll_forward(plan=shipped, code=code, name=name, harvest_year=harvest, by=cast.editor)
    return publish(version=draft, by=cast.publisher, seen=rows_digest(stored_rows(draft)), reviewed=True).plan


def lower_hail_deductible(shipped_code: str, harvest: int, day: date, cast: Cast) -> Story:
    yield day
    draft = start_draft(plan=plan_for(shipped_code, harvest, cast))
    before = table_rows(draft, "terms")
    rows = [
        replace(
            row,
            cells={**row.cells, "deductible": "8"},
            basis=Basis.ILLUSTRATIVE.value,
            note="Propuesta de ejemplo: la franquicia de pedrisco baja del 10 al 8 %.",
        )
        if row.cells.get("hail_option") == "damage-10"
        else row
        for row in before
    ]
    replace_table(version=draft, table="terms", rows=rows, seen=rows_digest(before), by=cast.editor)

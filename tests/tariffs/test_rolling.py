import re
from dataclasses import replace
from io import StringIO

import pytest
from django.core.management import call_command

from common.problems import Refused
from office.roles import TARIFF_EDITOR
from tariffs.models import Plan
from tariffs.rulebook.shifted_dates import SHIFTED_NOTE, confirmed, rolled
from tariffs.services.drafts import discard_draft
from tariffs.services.new_year import roll_forward
from tariffs.services.publication import check_version
from tariffs.services.rulebooks import rows_digest, stored_rows
from tests.support.records import user_with
from tests.tariffs.editing import PLANS, edit, find, new_row, publish_as_seen, shipped


def roll(plan="fruit-2024", by=None, **heading):
    heading = {"code": "next", "name": "Nuevo", "harvest_year": 2027} | heading
    return roll_forward(plan=Plan.objects.get(code=plan), by=by, **heading)


@pytest.mark.parametrize("plan", PLANS)
def test_every_date_moves_with_the_harvest_and_becomes_assumed(office, plan):
    years = 2027 - Plan.objects.get(code=plan).harvest_year
    draft = roll(plan)
    assert draft.needs_review
    assert check_version(draft) == []
    in_order = (sorted(rows, key=lambda row: row.table) for rows in (shipped(plan), stored_rows(draft)))
    for old, new in zip(*in_order, strict=True):
        was, now = (re.findall(r"(\d{4})(-\d\d-\d\d)", str(sorted(row.cells.items()))) for row in (old, new))
        assert now == [(str(int(year) + years), day) for year, day in was]
        assert new.basis in ("assumed", "illustrative") if was else new == old


@pytest.mark.parametrize(
    ("years", "before", "after"),
    [
        (1, "2024-02-29", "2025-02-28"),
        (4, "2024-02-29", "2028-02-29"),
        (1, "<=2024-02-29", "<=2025-02-28"),
        (1, ">=2024-02-29", ">=2025-03-01"),
    ],
)
def test_the_leap_day_moves_to_a_day_that_exists(years, before, after):
    assert rolled([new_row("next_crop", loss_date=before)], years)[0].cells == {"loss_date": after}


def test_a_shifted_row_is_assumed_until_its_dates_are_edited(office):
    draft = roll()
    edit(draft, table="end_dates", where={"crop": "pear"}, ends="2027-11-12")
    edit(draft, table="end_dates", where={"crop": "plum"}, gibberellic="no")
    pear, plum = (find(stored_rows(draft), "end_dates", crop=crop) for crop in ("pear", "plum"))
    assert (pear.basis, pear.note) == ("printed", "")
    assert (plum.basis, plum.note) == ("assumed", SHIFTED_NOTE)


def test_confirming_a_shifted_row_leaves_only_its_own_note():
    [row] = rolled([replace(new_row("end_dates", crop="pear", ends="2025-11-10"), note="Propia.")], 1)
    assert confirmed([row], [replace(row, basis="printed")])[0].note == "Propia."


def test_a_rolled_plan_needs_a_second_person_to_confirm_its_review(office):
    editor, publisher = user_with(TARIFF_EDITOR), user_with(TARIFF_EDITOR)
    draft = roll(by=editor)
    with pytest.raises(Refused, match="otra persona"):
        publish_as_seen(draft, editor, reviewed=True)
    with pytest.raises(Refused, match="Confirme"):
        publish_as_seen(draft, publisher)
    assert not publish_as_seen(draft, publisher, reviewed=True).needs_review


@pytest.mark.parametrize(
    "heading",
    [
        {"code": "nuts-2021"},
        {"code": "año 27"},
        {"name": " "},
        {"harvest_year": 2025},
        {"harvest_year": 99999},
    ],
)
def test_a_bad_heading_is_refused_by_its_field(office, heading):
    with pytest.raises(Refused) as refused:
        roll(**heading)
    assert [problem.field for problem in refused.value.problems] == list(heading)
    assert Plan.objects.count() == len(PLANS)


def test_discarding_a_plans_only_version_frees_its_code(office):
    call_command("roll_plan", "nuts-2021", "nuts-2026", name="Frutos", harvest_year=2027, stdout=StringIO())
    draft = Plan.objects.get(code="nuts-2026").draft()
    discard_draft(version=draft, seen=rows_digest(stored_rows(draft)))
    assert not Plan.objects.filter(code="nuts-2026").exists()

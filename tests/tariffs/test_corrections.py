"""A release's corrected rows reach the plans that the office edited or rolled."""

from dataclasses import replace

import pytest
from django.urls import reverse

from office.roles import AUDITOR, TARIFF_EDITOR
from tariffs.models import Plan
from tariffs.rulebook.differences import differences
from tariffs.rulebook.merges import merge
from tariffs.services.corrections import lacks_corrections
from tariffs.services.drafts import changes_in, discard_draft, table_rows
from tariffs.services.new_year import roll_forward
from tariffs.services.rulebooks import rows_digest, stored_rows
from tariffs.services.shipped_plans import install_shipped_plans
from tariffs.shipped import shipped_plans
from tests.support.records import user_with
from tests.tariffs.editing import (
    HAIL_TERMS,
    changed,
    draft_of,
    edit,
    find,
    new_row,
    publish_as_seen,
    version_url,
)

NUTS = "nuts-2021"
HAIL, EXCEPTIONAL = {"stage": "hail"}, {"stage": "exceptional"}


def terms(deductible, **conditions):
    return new_row(
        "terms", **HAIL_TERMS | conditions, minimum="10", deductible=deductible, deductible_kind="damage"
    )


GENERAL, OURS, THEIRS = terms("10"), terms("8"), terms("9")
PEAR, OUR_PEAR, APPLE = terms("7", crop="pear"), terms("6", crop="pear"), terms("5", crop="apple")
ANNOTATED = replace(GENERAL, note="Cotejada.")


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "merged", "conflicts"),
    [
        ([GENERAL], [GENERAL], [THEIRS], [THEIRS], []),
        ([GENERAL], [OURS], [GENERAL], [OURS], []),
        ([GENERAL], [THEIRS], [THEIRS], [THEIRS], []),
        ([GENERAL], [terms("10.0")], [THEIRS], [THEIRS], []),
        ([GENERAL], [OURS], [THEIRS], [OURS], [(OURS, THEIRS)]),
        ([GENERAL], [], [THEIRS], [], [(None, THEIRS)]),
        ([GENERAL], [OURS], [], [OURS], [(OURS, None)]),
        ([GENERAL], [], [], [], []),
        ([GENERAL, PEAR], [OURS, PEAR], [GENERAL], [OURS], []),
        ([], [PEAR], [PEAR], [PEAR], []),
        ([], [OUR_PEAR], [APPLE], [OUR_PEAR, APPLE], []),
        ([], [OUR_PEAR], [PEAR], [OUR_PEAR], [(OUR_PEAR, PEAR)]),
        ([GENERAL], [GENERAL, OUR_PEAR], [THEIRS], [THEIRS, OUR_PEAR], []),
        # A new exception would take pears out of the office's row.
        ([GENERAL], [OURS], [GENERAL, PEAR], [OURS], [(OURS, PEAR)]),
        ([GENERAL], [ANNOTATED], [GENERAL, PEAR], [ANNOTATED, PEAR], []),
        ([GENERAL, PEAR], [OURS, PEAR], [GENERAL, OUR_PEAR], [OURS, OUR_PEAR], []),
    ],
)
def test_a_merge_keeps_the_offices_rows_and_names_what_it_leaves_out(base, ours, theirs, merged, conflicts):
    result = merge(base=base, ours=ours, theirs=theirs)
    assert result.rows == merged
    assert [(conflict.old, conflict.new) for conflict in result.conflicts] == conflicts


@pytest.fixture
def release(office, monkeypatch):
    """Changes a shipped row, as a later release would."""

    def change(table="terms", where=EXCEPTIONAL, **cells):
        plan = shipped_plans()[NUTS]
        rows = tuple(changed(plan.rows, table, where, **cells))
        monkeypatch.setitem(shipped_plans(), NUTS, replace(plan, rows=rows))

    return change


def publish(draft):
    return publish_as_seen(draft, user_with(TARIFF_EDITOR), reviewed=True)


def edited_draft():
    edit(draft := draft_of(NUTS), where=HAIL, deductible="8")
    return draft


def deductibles(version):
    rows = table_rows(version, "terms")
    return tuple(find(rows, "terms", **stage).cells["deductible"] for stage in (HAIL, EXCEPTIONAL))


def roll(plan, year):
    return roll_forward(plan=plan, code=f"nuts-{year}", name="Frutos secos", harvest_year=year, by=None)


def bring(client, plan):
    return client.post(reverse("admin:tariffs_plan_corrections", args=[plan.pk]), follow=True)


def test_an_edited_plan_gets_one_draft_at_each_release_and_nothing_is_published(release):
    own = publish(edited_draft())
    plan = own.plan
    assert install_shipped_plans() == []
    release(deductible="18")

    assert install_shipped_plans() == [
        "nuts-2021 v3: borrador con las tablas corregidas, por revisar. Filas cambiadas: 1."
    ]
    assert "sigue sin publicar" in install_shipped_plans()[0]
    assert (plan.current_version(), plan.versions.count(), deductibles(plan.draft())) == (own, 3, ("8", "18"))

    publish(plan.draft())
    assert install_shipped_plans() == []
    for deductible in ("17", "16"):
        release(deductible=deductible)
        assert len(install_shipped_plans()) == 1
        assert (plan.draft().number, deductibles(plan.draft())) == (4, ("8", deductible))


def test_a_row_changed_on_both_sides_is_named_by_setup_and_in_the_review(release, signed_in):
    plan = publish(edited_draft()).plan
    release(deductible="18")
    release(where=HAIL, deductible="9")

    _draft, conflict = install_shipped_plans()
    assert "se conserva lo que cambió la oficina" in conflict
    assert "Pedrisco" in conflict
    assert deductibles(plan.draft()) == ("8", "18")
    page = signed_in(TARIFF_EDITOR).get(version_url("review", plan.draft())).text
    assert "Correcciones no aplicadas (1)" in page
    assert "<del>8</del></td><td><ins>9</ins>" in page


def test_a_conflict_alone_makes_no_draft_but_stays_on_the_plans_page(release, signed_in):
    plan = publish(edited_draft()).plan
    release(where=HAIL, deductible="9")

    assert len(install_shipped_plans()) == 2
    assert (plan.draft(), install_shipped_plans()) == (None, [])
    assert "Correcciones no aplicadas (1)" in signed_in(TARIFF_EDITOR).get(plan.get_absolute_url()).text


def test_a_plan_rolled_from_a_rolled_one_gets_the_dates_of_its_own_year(release):
    first = publish(roll(Plan.objects.get(code=NUTS), 2024)).plan
    second = publish(roll(first, 2027)).plan
    window = next(row for row in shipped_plans()[NUTS].rows if "2021-11-01" in row.cells.values())
    column = next(name for name, text in window.cells.items() if text == "2021-11-01")
    release(window.table, window.cells, **{column: "2021-11-15"})

    assert install_shipped_plans()[0] == "nuts-2021 v2 publicada."
    for plan, day in ((first, "2023-11-15"), (second, "2026-11-15")):
        [change] = changes_in(plan.draft())
        assert (change.new.cells[column], change.new.basis) == (day, "assumed")


def test_a_discarded_draft_is_recalled_but_comes_back_only_when_asked_for(release, signed_in):
    plan = publish(edited_draft()).plan
    release(deductible="18")
    install_shipped_plans()
    discard_draft(version=plan.draft(), seen=rows_digest(stored_rows(plan.draft())))

    assert "se descartó" in install_shipped_plans()[0]
    assert bring(signed_in(AUDITOR), plan).status_code == 403
    assert plan.draft() is None
    editor = signed_in(TARIFF_EDITOR)
    assert "Traer las correcciones" in editor.get(plan.get_absolute_url()).text
    assert "Traer las correcciones" not in bring(editor, plan).text
    assert deductibles(plan.draft()) == ("8", "18")
    assert "ya tiene las tablas" in bring(editor, plan).text


def test_the_offices_open_draft_is_left_alone_until_it_asks(release, signed_in):
    draft = edited_draft()
    before = stored_rows(draft)
    release(deductible="18")

    assert "no se toca el borrador" in install_shipped_plans()[0]
    assert differences(before, stored_rows(draft)) == []
    editor = signed_in(TARIFF_EDITOR)
    assert "Traer las correcciones" in editor.get(version_url("review", draft)).text
    bring(editor, draft.plan)
    assert (deductibles(draft), lacks_corrections(draft)) == (("8", "18"), False)


def test_a_draft_published_without_the_corrections_gets_them_next(release):
    draft = edited_draft()
    release(deductible="18")
    install_shipped_plans()
    publish(draft)

    install_shipped_plans()
    assert deductibles(draft.plan.draft()) == ("8", "18")

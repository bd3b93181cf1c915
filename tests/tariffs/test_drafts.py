from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Barrier

import pytest
from django.contrib.auth.models import User
from django.db import connection

from common.problems import Refused
from office.roles import MANAGER, TARIFF_EDITOR
from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.differences import differences
from tariffs.services.drafts import changes_in, discard_draft, replace_table, table_rows
from tariffs.services.publication import publish
from tariffs.services.rulebooks import rows_digest, stored_rows
from tariffs.services.versions import add_rows
from tests.support.records import user_with
from tests.tariffs.editing import (
    HAIL_TERMS,
    changed,
    draft_of,
    edit,
    find,
    new_row,
    publish_as_seen,
    shipped,
    without,
)


@pytest.fixture
def draft(office):
    return draft_of()


@pytest.fixture
def publisher(office):
    return user_with(TARIFF_EDITOR)


def test_a_plan_has_one_draft_at_a_time(draft):
    with pytest.raises(Refused, match="ya tiene un borrador"):
        draft_of()
    discard_draft(version=draft, seen=rows_digest(stored_rows(draft)))
    assert changes_in(draft_of()) == []


def test_differences_set_old_beside_new():
    rows = changed(shipped(), "terms", HAIL_TERMS, deductible="5")
    rows = changed(rows, "end_dates", {"crop": "pear"}, crop="pear quince")
    rows = [*without(rows, "caps"), added := new_row("caps", risk="wind", pct="40")]
    found = [(d.old, d.new, [c.name for c in d.changed_columns]) for d in differences(shipped(), rows)]
    assert found == [
        (find(shipped(), "end_dates", crop="pear"), find(rows, "end_dates", crop="pear quince"), ["crop"]),
        (find(shipped(), "terms", **HAIL_TERMS), find(rows, "terms", **HAIL_TERMS), ["deductible"]),
        (find(shipped(), "caps"), None, []),
        (None, added, []),
    ]


def test_another_order_or_spelling_is_no_difference():
    assert differences(shipped(), changed(shipped(), "terms", HAIL_TERMS, deductible="10.0")[::-1]) == []


def test_only_a_real_change_makes_someone_an_editor(draft, publisher):
    assert not edit(draft, publisher, deductible="10")
    assert not draft.editors.exists()
    assert edit(draft, publisher, deductible="5")
    assert list(draft.editors.all()) == [publisher]


def test_a_bad_cell_is_not_stored(draft):
    with pytest.raises(Refused, match="de 0 a 100"):
        edit(draft, deductible="120")
    assert changes_in(draft) == []


def test_publishing_makes_the_draft_current_and_leaves_the_old_version(draft, publisher):
    edit(draft, user_with(TARIFF_EDITOR), deductible="5")
    publish_as_seen(draft, publisher, note="Baja la franquicia")
    current = draft.plan.current_version()
    assert (current, current.published_by, current.note) == (draft, publisher, "Baja la franquicia")
    assert stored_rows(current.based_on) == shipped()


def test_an_editor_cannot_publish_even_as_a_superuser(draft):
    edit(draft, root := User.objects.create_superuser("root"), deductible="5")
    with pytest.raises(Refused, match="otra persona"):
        publish_as_seen(draft, root)


def test_publishing_needs_its_permission(draft):
    edit(draft, deductible="5")
    with pytest.raises(Refused, match="permiso"):
        publish_as_seen(draft, user_with(MANAGER))


def test_only_what_was_seen_is_published_or_discarded(draft, publisher):
    edit(draft, deductible="5")
    seen = rows_digest(stored_rows(draft))
    edit(draft, deductible="0")
    with pytest.raises(Refused, match="ha cambiado el borrador"):
        publish(version=draft, by=publisher, seen=seen)
    with pytest.raises(Refused, match="ha cambiado el borrador"):
        discard_draft(version=draft, seen=seen)


def test_errors_block_publishing_and_warnings_do_not(draft, publisher):
    edit(draft, where={"stage": "exceptional"}, module="2")
    with pytest.raises(Refused, match="falta una fila"):
        publish_as_seen(draft, publisher)
    edit(draft, where={"stage": "exceptional"}, module="2 P PM", deductible="25")
    assert not publish_as_seen(draft, publisher).is_draft


def test_an_unchanged_draft_is_not_published(draft, publisher):
    with pytest.raises(Refused, match="nada que publicar"):
        publish_as_seen(draft, publisher)


def test_no_service_changes_a_version_published_since_it_was_read(draft, publisher):
    edit(draft, deductible="5")
    publish_as_seen(draft, publisher)
    rows = stored_rows(draft)
    assert draft.is_draft
    for attempt in (
        lambda: edit(draft, deductible="0"),
        lambda: add_rows(draft, [new_row("varieties", variety="x", name="X")]),
        lambda: discard_draft(version=draft, seen=rows_digest(rows)),
        lambda: publish_as_seen(draft, publisher),
    ):
        with pytest.raises(Refused, match="publicada no se puede cambiar"):
            attempt()
    assert stored_rows(draft) == rows


def at_once(*actions):
    """How many were refused."""
    barrier = Barrier(len(actions))

    def refused(action):
        barrier.wait()
        try:
            action()
        except Refused:
            return True
        finally:
            connection.close()
        return False

    with ThreadPoolExecutor(len(actions)) as pool:
        return sum(pool.map(refused, actions))


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_of_two_simultaneous_editors_one_is_refused(office):
    assert at_once(draft_of, draft_of) == 1
    draft = Plan.objects.get(code="fruit-2024").versions.get(state=PlanVersion.State.DRAFT)
    rows = table_rows(draft, "terms")

    def saving(note):
        noted = [replace(row, note=note) for row in rows]
        return lambda: replace_table(
            version=draft, table="terms", rows=noted, seen=rows_digest(rows), by=None
        )

    assert at_once(saving("una"), saving("otra")) == 1

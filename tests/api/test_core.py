from datetime import timedelta

import pytest
from django.contrib.auth.models import Permission, User
from django.utils import timezone

from common.api.idempotency import KEPT_FOR
from common.models import KeptAnswer
from office.roles import ADJUSTER, AUDITOR, STAFF
from policies.models import Holder
from tests.support.api import Api, api_as, faults
from tests.support.issuing import draft
from tests.support.races import at_once
from tests.support.records import make_declaration, make_holder

NEW = {"nif": "12345678Z", "name": "Ana Puig"}


@pytest.fixture
def api(office):
    return api_as(STAFF)


def test_reading_needs_the_view_permission_and_writing_its_own(office):
    path = f"holders/{make_holder().pk}/"
    adjuster, auditor = api_as(ADJUSTER), api_as(AUDITOR)
    assert faults(adjuster.get("holders/"))[0] == faults(adjuster.get(path))[0] == 403
    assert auditor.get(path).status_code == 200
    answers = auditor.post("holders/", NEW), auditor.patch(path, {"name": "Otra"}), auditor.delete(path)
    assert [faults(answer)[0] for answer in answers] == [403] * 3


def test_deleting_needs_the_permission_for_what_goes_with_it(office):
    user = User.objects.create_user("narrow", is_staff=True)
    user.user_permissions.set(Permission.objects.filter(codename__endswith="_declaration"))
    assert faults(Api(user).delete(f"declarations/{draft().pk}/"))[0] == 403


def test_unknown_routes_records_methods_and_media_share_the_error_format(api, client):
    assert faults(api.post("nothing/"))[0] == faults(api.get("holders"))[0] == 404
    assert faults(api.get("holders/999999/"))[0] == faults(api.get(f"holders/{'9' * 30}/"))[0] == 404
    assert faults(api.send("put", "holders/"))[0] == faults(api.post("plans/"))[0] == 405
    as_form = client.post("/api/v1/holders/", NEW, headers={"authorization": f"Bearer {api.secret}"})
    assert faults(as_form)[0] == 415
    assert faults(api.delete(f"holders/{make_declaration().holder_id}/"))[0] == 409


@pytest.mark.parametrize(
    "name",
    [
        *(b"", b"\xff", b'"a\\u0000"', b'"\\ud800"', b"NaN", b"1e999999999999999999999", b'"a", "name": "b"'),
        pytest.param(b"9" * 5000, id="huge"),
        pytest.param(b"[" * 100_000, id="deep"),
    ],
)
def test_json_that_cannot_be_read_or_stored_is_refused(api, name):
    assert faults(api.post("holders/", b'{"nif": "12345678Z", "name": %s}' % name))[0] == 400
    assert not Holder.objects.exists()


def test_a_body_over_the_limit_is_refused(api, settings):
    settings.API_BODY_LIMIT = 20
    assert faults(api.post("holders/", NEW))[0] == 413


def test_unknown_read_only_and_missing_fields_are_all_named(api):
    assert faults(api.post("holders/", {"nif": "12345678Z", "nombre": "Ana", "id": 4})) == (
        400,
        {"nombre", "id", "name"},
    )


@pytest.mark.parametrize(
    "query",
    [
        *("cropp=peach", "declaration=1.5", "declaration=x", f"declaration={'9' * 30}", "irrigated=yes"),
        *("crop=", "crop=a&crop=b", "crop=%00", "page=0", "page_size=501", "page_size=x"),
    ],
)
def test_an_unknown_or_bad_parameter_is_an_error(api, query):
    assert faults(api.get(f"parcels/?{query}")) == (400, {query.partition("=")[0]})


def test_lists_are_filtered_and_paged(api):
    for name in ("Finca A", "Finca B", "Finca C", "Otra"):
        make_holder(name=name)
    page = api.get("holders/?search=finca&page_size=2&page=2").json()
    assert (page["count"], page["next"], [row["name"] for row in page["results"]]) == (3, None, ["Finca C"])


def test_an_update_needs_the_version_that_is_stored(api):
    holder = make_holder()
    path = f"holders/{holder.pk}/"
    seen = api.get(path)["ETag"]
    assert faults(api.send("patch", path, {"name": "A"}))[0] == faults(api.send("delete", path))[0] == 428
    changed = api.patch(path, {"name": "B"}, if_match=seen)
    assert changed["ETag"] == api.get(path)["ETag"] != seen
    assert faults(api.patch(path, {"name": "C"}, if_match=seen))[0] == 412
    assert faults(api.delete(path, if_match=seen))[0] == 412
    assert (holder.history.first().name, holder.history.first().history_user) == ("B", api.user)


def test_a_repeated_key_replays_the_first_answer_and_refuses_another_body(api):
    first, again = (api.post("holders/", NEW, idempotency_key="k") for _ in range(2))
    assert (again.status_code, again.json(), again["Location"]) == (201, first.json(), first["Location"])
    other = {"nif": "00000000T", "name": "Otro"}
    assert faults(api.post("holders/", other, idempotency_key="k")) == (409, {"Idempotency-Key"})
    assert Holder.objects.count() == 1
    assert api_as(STAFF).post("holders/", other, idempotency_key="k").status_code == 201


def test_a_refusal_or_time_frees_a_key(api):
    assert faults(api.post("holders/", NEW | {"nif": "12345678A"}, idempotency_key="k")) == (400, {"nif"})
    assert api.post("holders/", NEW, idempotency_key="k").status_code == 201
    KeptAnswer.objects.update(created_at=timezone.now() - KEPT_FOR - timedelta(seconds=1))
    assert api.post("holders/", NEW | {"nif": "00000000T"}, idempotency_key="k").status_code == 201


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_simultaneous_twins_create_once_and_simultaneous_edits_lose_nothing(api):
    body = {"holder": make_holder().pk, "plan": "fruit-2024", "module": "P"}
    twins = at_once(*[lambda: api.post("declarations/", body, idempotency_key="k")] * 4)
    assert {(twin.status_code, twin.json()["id"]) for twin in twins} == {(201, twins[0].json()["id"])}
    path, seen = f"declarations/{twins[0].json()['id']}/", twins[0]["ETag"]
    edits = at_once(*(lambda n=n: api.patch(path, {"number": n}, if_match=seen) for n in "ABC"))
    assert sorted(edit.status_code for edit in edits) == [200, 412, 412]

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from claims.payments.accounts import unconfirmed
from office.roles import ADJUSTER, AUDITOR, STAFF
from parcels.models import Recinto
from policies.models import Declaration, Holder, Installation, InsuredParcel
from tariffs.models import Plan
from tariffs.services.rulebooks import stored_rows
from tests.support.api import api_as, faults
from tests.support.issuing import draft, issue
from tests.support.payments import OTHER_IBAN
from tests.support.records import make_declaration, make_holder, make_parcel

COVER = {"plan": "fruit-2024", "module": "P", "options": {"hail": "damage-10", "frost": "covered"}}
PEACHES = {
    "sigpac": "25:900:0:0:7:1:1",
    "comarca": 9,
    "crop": "peach",
    "variety_group": 3,
    "age_years": 8,
    "irrigated": True,
    "area_ha": "2",
    "insured_kg": "40000",
    "price": "0.50",
}


@pytest.fixture
def api(office):
    return api_as(STAFF)


def add_parcel(api, declaration, /, **fields):
    return api.post("parcels/", PEACHES | {"declaration": declaration.pk} | fields)


def test_a_policy_goes_from_nothing_into_force(api):
    holder = api.post("holders/", {"nif": "12.345.678-z", "name": "Ana Puig"}).json()
    created = api.post("declarations/", COVER | {"holder": holder["id"], "contracted_on": "2025-02-10"})
    declaration = Declaration.objects.get(pk=created.json()["id"], state="draft", holder__nif="12345678Z")
    path = f"declarations/{declaration.pk}/"
    assert faults(api.get(f"{path}quote/"))[0] == 422
    parcel = add_parcel(api, declaration).json()
    assert (parcel["number"], parcel["province"], parcel["price"]) == (1, 25, "0.500000")
    assert api.get(f"recintos/?reference={parcel['sigpac']}").json()["count"] == 1
    assert not any(found["blocks"] for found in api.get(f"{path}objections/").json())

    cost = api.get(f"{path}quote/").json()["holder_pays"]
    assert faults(api.post(f"{path}issue/", {"method": "transfer", "seen_cost": "1"}))[0] == 422
    terms = {"method": "transfer", "seen_cost": cost}
    assert faults(api_as(AUDITOR).post(f"{path}issue/", terms))[0] == 403
    assert api.post(f"{path}issue/", terms).json()["state"] == "issued"
    assert [charge["amount"] for charge in api.get(f"{path}charges/").json()] == [cost]
    slip = {"amount": cost, "paid_on": "2025-02-10"}
    assert faults(api.post(f"{path}record-payment/", slip | {"amount": "1"})) == (422, {"amount"})
    paid = api.post(f"{path}record-payment/", slip).json()
    assert (paid["state"], paid["in_force_from"]) == ("in_force", "2025-02-11")
    assert api.get(f"{path}pdf/", accept="application/pdf").getvalue().startswith(b"%PDF")
    assert {version.history_user for version in declaration.history.all()} == {api.user}


def test_a_charge_of_another_policy_cannot_be_paid_through_this_one(api):
    charge = issue(draft(), api.user).charges.get()
    slip = {"charge": charge.pk, "amount": str(charge.amount), "paid_on": "2025-02-10"}
    assert faults(api.post(f"declarations/{draft().pk}/record-payment/", slip)) == (422, {"charge"})


def test_numbers_are_read_exactly(api):
    path = f"parcels/{draft().parcels.get().pk}/"
    assert api.patch(path, b'{"price": 0.123457}').json()["price"] == "0.123457"
    assert faults(api.patch(path, b'{"price": 0.50000000000000000001}')) == (400, {"price"})


@pytest.mark.parametrize(
    "fields",
    [
        *({"insured_kg": "40.000"}, {"trees": "1.000"}, {"price": "0,50"}, {"declaration": 1.5}),
        *({"irrigated": "no"}, {"sigpac": "25:x"}, {"province": 8}, {"crop": "melon"}, {"number": 1}),
        *({"measures": ["magic"]}, {"ceiling_kg": "1"}, {"complementary_kg": "1"}, {"seedlings": 5}),
    ],
    ids=str,
)
def test_an_ill_formed_parcel_is_refused(api, fields):
    status, named = faults(add_parcel(api, draft(), **fields))
    assert status in (400, 422)
    assert named == fields.keys() - {"number", "seedlings"}
    assert InsuredParcel.objects.count() == 1


def test_a_draft_takes_what_has_objections_and_is_not_issued_with_them(api):
    declaration = draft()
    path = f"declarations/{declaration.pk}/"
    assert add_parcel(api, declaration, price="90").status_code == 201
    found = api.get(f"{path}objections/").json()
    assert (2, "price") in {(item["parcel"], item["field"]) for item in found if item["blocks"]}
    assert faults(api.post(f"{path}issue/", {"method": "transfer", "seen_cost": "1"}))[0] == 422


def test_adjusting_cuts_an_excess_and_new_kilos_forget_it(api):
    declaration = draft()
    # Annex V.2 holds these pears of El Bierzo to 35,000 kg/ha.
    pears = {"crop": "pear", "variety": "conferencia", "age_years": 20, "hives": 4, "insured_kg": "80000"}
    added = add_parcel(api, declaration, sigpac="24:900:0:0:1:1:1", comarca=1, **pears)
    parcel = f"parcels/{added.json()['id']}/"
    assert api.post(f"declarations/{declaration.pk}/adjust-yields/").json() == {"parcels": [2]}
    cut = api.get(parcel).json()
    assert (cut["insured_kg"], cut["requested_kg"]) == ("70000.00", "80000.00")
    assert api.patch(parcel, {"insured_kg": "100"}).json()["requested_kg"] is None


@pytest.mark.parametrize(
    "fields",
    [
        *({"state": "in_force"}, {"cover_from": "2025-01-01"}, {"in_force_from": "2025-01-01"}),
        *({"complementary_from": "2025-04-01"}, {"plan": "persimmon-2012"}, {"options": {"luck": "covered"}}),
    ],
    ids=str,
)
def test_a_drafts_state_dates_of_effect_and_plan_are_not_written(api, fields):
    assert faults(api.patch(f"declarations/{draft().pk}/", fields))[1] == fields.keys()


def test_an_issued_policy_takes_only_corrections(api):
    declaration = draft()
    issue(declaration, api.user)
    policy, parcel = f"declarations/{declaration.pk}/", declaration.parcels.get()
    path, net = f"parcels/{parcel.pk}/", {"parcel": parcel.pk, "kind": "net", "capital": "1", "age_years": 1}
    answers = [
        *(api.patch(policy, {"bonus_pct": "-10"}), api.delete(policy), add_parcel(api, declaration)),
        *(api.patch(path, {"price": "0.6"}), api.delete(path), api.post("installations/", net)),
    ]
    assert all("ya está emitida" in answer.json()["message"] for answer in answers)
    assert faults(api.patch(path, {"sigpac": "8:900:0:0:1:1:1"})) == (422, {"sigpac"})
    assert api.patch(path, {"sigpac": "25:900:0:0:9:9:9"}).json()["sigpac"] == "25:900:0:0:9:9:9"


def test_a_policy_loaded_in_force_must_stay_settleable(api):
    parcel = make_parcel(make_declaration())
    assert faults(api.patch(f"parcels/{parcel.pk}/", {"complementary_kg": "10"})) == (
        422,
        {"complementary_kg"},
    )
    assert faults(api.patch(f"declarations/{parcel.declaration_id}/", {"options": {}}))[0] == 422
    revision = Declaration.objects.get().revision
    assert api.patch(f"parcels/{parcel.pk}/", {"insured_kg": "30000"}).status_code == 200
    assert Declaration.objects.get().revision > revision


def test_installations_are_numbered_in_their_parcel_and_go_with_their_draft(api):
    declaration = draft()
    kind = api.get(f"tariff-rows/?table=installations&version={declaration.plan.current_version().pk}")
    body = {"parcel": declaration.parcels.get().pk, "capital": "9000", "age_years": 2}
    body["kind"] = kind.json()["results"][0]["cells"]["kind"]
    assert [api.post("installations/", body).json()["number"] for _ in range(2)] == [1, 2]
    assert faults(api.post("installations/", body | {"kind": "moat"})) == (422, {"kind"})
    assert api.delete(f"declarations/{declaration.pk}/").status_code == 204
    assert not Installation.objects.exists()


def test_renewing_gives_a_draft_in_the_next_plan_once(api):
    old = make_parcel(make_declaration()).declaration
    later = Plan.objects.get(code="persimmon-2012")
    Plan.objects.filter(pk=later.pk).update(line=old.plan.line, harvest_year=old.plan.harvest_year + 1)
    renewed = api.post(f"declarations/{old.pk}/renew/")
    assert (renewed.status_code, renewed.json()["renews"], renewed.json()["state"]) == (201, old.pk, "draft")
    assert faults(api.post(f"declarations/{old.pk}/renew/"))[0] == 422


def test_a_changed_iban_waits_for_a_second_person(api):
    holder = make_holder()
    api.patch(f"holders/{holder.pk}/", {"iban": OTHER_IBAN})
    (account,) = unconfirmed(Holder.objects.all())
    assert account.changed_by == {api.user.pk}


def test_a_recinto_is_stored_in_one_spelling(api):
    assert api.post("recintos/", {"reference": "25:900:0:0:01:002:3"}).json()["municipality"] == 900
    for reference in ("25:900:0:0:1:02:3", "99"):
        assert faults(api.post("recintos/", {"reference": reference})) == (400, {"reference"})
    assert Recinto.objects.get().reference == "25:900:0:0:1:2:3"


def test_a_plans_tables_are_read_by_version(office):
    api, version = api_as(ADJUSTER), Plan.objects.get(code="fruit-2024").current_version()
    tables = api.get(f"plan-versions/{version.pk}/tables/").json()
    assert {table["name"] for table in tables} == {row.table for row in stored_rows(version)}
    rows = api.get(f"tariff-rows/?version={version.pk}&table=crops").json()["results"]
    assert [row["cells"] for row in rows] == [
        row.cells for row in stored_rows(version) if row.table == "crops"
    ]


@pytest.mark.parametrize(
    "resource",
    [
        "holders",
        "declarations",
        "parcels",
        "installations",
        "recintos",
        "plans",
        "plan-versions",
        "tariff-rows",
    ],
)
def test_a_lists_queries_do_not_grow_with_its_rows(api, resource):
    for number in range(4):
        Installation.objects.create(parcel=draft().parcels.get(), kind="net", capital=1, age_years=1)
        Recinto.objects.create(reference=f"25:900:0:0:1:1:{number}", province_id=25, municipality=900)
    counts = []
    for size in (1, 1, 4):
        with CaptureQueriesContext(connection) as queries:
            assert len(api.get(f"{resource}/?page_size={size}").json()["results"]) == size
        counts.append(len(queries))
    assert counts[1] == counts[2]

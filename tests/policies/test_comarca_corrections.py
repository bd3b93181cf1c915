"""Correcting the comarca of an issued policy. In Lleida, Urgell is 7 and Segrià is 9."""

from dataclasses import replace
from datetime import date

import pytest
from django.urls import reverse

from office.roles import STAFF
from policies.models import Amendment, InsuredParcel
from policies.services.collection import record_payment
from policies.services.receipts import issue_receipt
from tariffs.models import Plan, PlanVersion
from tariffs.services.rulebooks import stored_rows
from tariffs.services.versions import add_rows, freeze
from tests.support import admin_pages as pages
from tests.support.api import Api, faults
from tests.support.records import make_damage, make_declaration, make_parcel, settled


@pytest.fixture
def author(signed_in):
    return signed_in(STAFF)


@pytest.fixture
def colleague(signed_in):
    return signed_in(STAFF)


def issued_parcel(author, comarca=99, **policy):
    parcel = make_parcel(make_declaration(**policy), municipality=900, age_years=8, variety_group=3)
    parcel.comarca, parcel._history_user = comarca, author.user
    parcel.save()
    issue_receipt(declaration=parcel.declaration, by=author.user)
    return parcel


def comarca_of(parcel):
    return InsuredParcel.objects.get(pk=parcel.pk).comarca


def publish(change):
    current = Plan.objects.get(code="fruit-2024").current_version()
    version = PlanVersion.objects.create(plan=current.plan, number=current.number + 1)
    add_rows(version, change(list(stored_rows(current))))
    freeze(version, by=None)


def test_a_colleague_corrects_it_on_the_page_and_its_author_cannot(author, colleague):
    parcel = issued_parcel(author)
    url = pages.url_of(parcel)
    # Someone else's later edit of another field does not make the comarca theirs.
    pages.save(colleague, url, sigpac="25:900:0:0:1:7:1", comarca="")
    assert "debe corregirla otra persona" in pages.words_of(author, url)
    pages.submit(author, url, comarca="25:9")
    assert comarca_of(parcel) == 99

    assert "el recibo no se recalcula" in pages.words_of(colleague, url)
    pages.save(colleague, url, comarca="25:9")
    assert parcel.history.values_list("comarca", "history_user")[0] == (9, colleague.user.pk)
    make_damage(parcel)
    assert settled(parcel.declaration).net == 4500


def test_the_api_asks_for_a_second_person_and_a_known_comarca(author, colleague):
    parcel = issued_parcel(author)
    path, first, second = f"parcels/{parcel.pk}/", Api(author.user), Api(colleague.user)
    assert faults(first.patch(path, {"comarca": 9}))[1] == {"comarca"}
    assert faults(second.patch(path, {"comarca": 98}))[1] == {"comarca"}
    assert second.patch(path, {"comarca": 9, "price": "0.60"}).status_code >= 400
    assert comarca_of(parcel) == 99

    assert second.patch(path, {"comarca": 7}).json()["warnings"] == []
    assert faults(second.patch(path, {"comarca": 9}))[1] == {"comarca"}
    assert first.patch(path, {"comarca": 9}).json()["comarca"] == 9


def test_a_premium_that_would_differ_is_reported_and_the_receipt_stays(author, colleague):
    def dearer_in_urgell(rows):
        hail = next(row for row in rows if row.table == "rates" and row.cells["rate_group"] == "hail")
        urgell = {"province": "25", "comarca": "7", "rate_pct": "20"}
        return [*rows, replace(hail, cells={**hail.cells, **urgell})]

    publish(dearer_in_urgell)
    parcel = issued_parcel(author, comarca=9)
    receipts = list(parcel.declaration.receipts.values())

    saved = pages.save(colleague, pages.url_of(parcel), comarca="25:7")
    assert "El recibo no se recalcula" in pages.words_of(colleague, saved.url)
    assert list(parcel.declaration.receipts.values()) == receipts


def test_a_farm_split_by_an_unknown_comarca_is_settled_as_one_once_corrected(author, colleague):
    """Half of one of two equal parcels is 25 % of the farm, which module 1's 30 % deductible takes whole."""
    parcel = issued_parcel(author, module="1", options={"farm_deductible": "flat-30"})
    make_parcel(parcel.declaration, municipality=900)
    make_damage(parcel, pct=50)
    assert settled(parcel.declaration).net == 4000

    pages.save(colleague, pages.url_of(parcel), comarca="25:9")
    assert settled(parcel.declaration).net == 0


def test_an_amendments_parcel_is_proposed_its_comarca_which_belongs_to_whoever_asked(author, colleague):
    policy = issued_parcel(author, comarca=9, options={"hail": "damage-10", "frost": "excluded"}).declaration
    url = reverse("admin:policies_amendment_ask", args=[policy.pk, "modification", "principal"])
    new = {
        "sigpac": "25:900:0:0:2:7:1",
        "crop": "peach",
        "area_ha": "1",
        "insured_kg": "8000",
        "price": "0,5",
    }
    new |= {"age_years": "8", "trees": "600", "variety_group": "3", "zone": "I"}
    typed = {f"form-0-{name}": value for name, value in new.items()} | {"received_on": "10/03/2025"}
    shown = pages.submit(author, url, **typed)
    assert "la comarca es Segrià" in shown.text
    pages.submit(author, url, **typed, confirm=shown.context["review"].digest)
    amendment = Amendment.objects.get()
    paid = {"amount": amendment.amount, "paid_on": date(2025, 3, 10)}
    record_payment(receipt=amendment.receipt, **paid, by=colleague.user)

    path = f"parcels/{policy.parcels.get(number=2, comarca=9).pk}/"
    assert faults(Api(author.user).patch(path, {"comarca": 7}))[1] == {"comarca"}
    assert Api(colleague.user).patch(path, {"comarca": 7}).status_code == 200

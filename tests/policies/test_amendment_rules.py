"""Dates and percentages are those of fruit 20ª, the 2018 sheet, grape 19ª and nuts 10ª and 17ª."""

from datetime import date, timedelta
from fractions import Fraction

import pytest

from policies.services.amendment_review import offers_of
from policies.underwriting.amendments import Change
from tests.support.records import make_declaration, make_parcel

pytestmark = pytest.mark.usefixtures("office")

NO_FROST = {"hail": "damage-10", "frost": "excluded"}


def offers(plan="fruit-2024", parcel=None, **fields):
    declaration = make_declaration(plan, **fields)
    make_parcel(declaration, **parcel or {})
    return {(offer.kind.value, offer.insurance.value): offer for offer in offers_of(declaration)}


def assert_closes(offer, last_day):
    [parcel] = offer.policy.parcels
    change = [Change(parcel, offer.quantity(parcel), offer.quantity(parcel) - 1)]
    assert offer.objections(change, last_day) == []
    [late] = offer.objections(change, last_day + timedelta(1))
    assert f"{last_day:%d/%m/%Y}" in late.message


@pytest.mark.parametrize(
    ("crop", "province", "month", "day", "pct_2024"),
    [
        ("apricot", 30, 4, 30, 45),
        ("apricot", 50, 4, 30, 60),
        ("plum", 6, 5, 10, 45),
        ("plum", 25, 5, 10, 80),
        ("apple", 46, 5, 10, 45),
        ("apple", 17, 6, 10, 80),
        ("cider_apple", 33, 6, 10, 80),
        ("nectarine", 41, 5, 10, 45),
        ("pear", 26, 5, 25, 80),
    ],
)
def test_a_fruit_reduction_iii_goes_by_crop_and_region(crop, province, month, day, pct_2024):
    for plan, year, pct in (("fruit-2024", 2025, pct_2024), ("fruit-2018", 2019, 80)):
        parcel = {"crop": crop, "province_id": province, "comarca": 1}
        offer = offers(plan, parcel, options=NO_FROST)["reduction_3", "principal"]
        assert_closes(offer, date(year, month, day))
        assert offer.deadlines()[1][0]["refund_pct"] == pct


@pytest.mark.parametrize(
    ("kind", "crop", "province", "month", "day"),
    [
        ("modification", "peach", 25, 4, 30),
        ("modification", "peach", 43, 3, 31),
        ("reduction_2", "plum", 22, 4, 10),
        ("reduction_2", "pear", 24, 4, 30),
        ("reduction_2", "plum", 8, 3, 20),
    ],
)
def test_a_fruit_policy_without_frost_has_fixed_deadlines(kind, crop, province, month, day):
    parcel = {"crop": crop, "province_id": province, "comarca": 1}
    assert_closes(offers(parcel=parcel, options=NO_FROST)[kind, "principal"], date(2025, month, day))


def test_with_frost_reduction_ii_ends_twenty_days_after_subscription():
    offer = offers()["reduction_2", "principal"]
    assert_closes(offer, offer.window(offer.policy.parcels[0]).closes_on + timedelta(20))


def test_frost_cover_gives_a_complementary_in_place_of_modifications():
    with_frost, without = offers(), offers(options=NO_FROST)
    assert ("complementary", "complementary") in with_frost.keys() - without.keys()
    assert ("modification", "principal") in without.keys() - with_frost.keys()


@pytest.mark.parametrize(
    ("plan", "crop"),
    [
        ("fruit-2024", "peach"),
        ("fruit-2018", "peach"),
        ("grape-2022", "table_grape"),
        ("nuts-2021", "almond"),
    ],
)
def test_reduction_i_ends_ten_days_after_the_last_waiting_day(plan, crop):
    found = offers(plan, {"crop": crop}, in_force_from=date(2025, 1, 19))
    assert_closes(found["reduction_1", "principal"], date(2025, 2, 3))


def test_a_policy_that_did_not_wait_has_no_reduction_i():
    assert ("reduction_1", "principal") not in offers(in_force_from=date(2025, 1, 25))


def test_grape_and_nuts_have_their_printed_dates():
    grape = offers("grape-2022", {"crop": "table_grape", "province_id": 30}, module="1", options={})
    assert_closes(grape["reduction_3", "principal"], date(2022, 7, 10))
    assert {kind for kind, _ in grape} == {"reduction_1", "reduction_2", "reduction_3"}
    nuts = offers("nuts-2021", {"crop": "almond"}, options={})
    assert_closes(nuts["modification", "principal"], date(2022, 2, 15))
    assert ("complementary", "complementary") not in nuts


def test_persimmon_has_only_a_complementary_until_15_august():
    [offer] = offers("persimmon-2012", {"crop": "persimmon", "province_id": 46}, options={}).values()
    assert_closes(offer, date(2013, 8, 15))
    change = [Change(offer.policy.parcels[0], Fraction(0), Fraction(1))]
    assert offer.objections(change, date(2013, 6, 14))
    assert not offer.objections(change, date(2013, 6, 15))


@pytest.mark.parametrize(("kilos", "offered"), [(60000, False), (60001, True)])
def test_parcels_join_a_complementary_only_above_50000_euros(kilos, offered):
    declaration = make_declaration(complementary_from=date(2025, 4, 1))
    make_parcel(declaration, complementary_kg=1000)
    make_parcel(declaration, insured_kg=kilos)
    assert ("complementary_parcels" in {offer.kind for offer in offers_of(declaration)}) is offered

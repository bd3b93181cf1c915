"""Expected values are read from each plan's text."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from policies.models import HolderSeason, Installation
from policies.services.objections import objections_of
from policies.services.proposals import proposal_of
from policies.underwriting.windows import subscription_window
from tests.support.records import make_declaration, make_holder, make_parcel

pytestmark = pytest.mark.usefixtures("office")

F18, F24, GRAPE, NUTS, KAKI = "fruit-2018", "fruit-2024", "grape-2022", "nuts-2021", "persimmon-2012"
DAYS = {F18: "2019-01-10", F24: "2025-01-10", GRAPE: "2022-02-01", NUTS: "2021-10-01", KAKI: "2012-10-01"}
MURCIA = {"province_id": 30, "comarca": 4}
BIERZO = {"province_id": 24, "comarca": 1}
CALATAYUD = {"province_id": 50, "comarca": 3}


def policy(plan=F24, module="P", frost="covered", on=None, holder=None, state="draft", bonus=0, **parcel):
    options = {"hail": "damage-10", "frost": frost} if module == "P" and plan in (F18, F24, GRAPE) else {}
    declaration = make_declaration(
        plan,
        module=module,
        options=options,
        state=state,
        bonus_pct=bonus,
        holder=holder or make_holder(),
        contracted_on=on or date.fromisoformat(DAYS[plan]),
    )
    make_parcel(declaration, **{"age_years": 9, "sigpac": f"25:900:0:0:1:{declaration.pk}:1"} | parcel)
    return declaration


def about(declaration, *fields):
    return [item for item in objections_of(declaration) if item.field in fields]


def blocked(declaration, *fields):
    return any(item.blocks for item in about(declaration, *fields))


def test_a_sound_draft_has_no_objection_and_an_empty_one_is_blocked():
    declaration = policy()
    assert objections_of(declaration) == []
    declaration.parcels.all().delete()
    assert [(item.clause, item.blocks) for item in objections_of(declaration)] == [("8ª", True)]


def test_all_objections_come_at_once_each_with_its_clause():
    declaration = policy(frost="", on=date(2025, 7, 1), price=9, age_years=None, sigpac="")
    found = objections_of(declaration)
    assert {item.field for item in found if item.blocks} >= {"frost", "price"}
    assert {item.field for item in found if not item.blocks} == {"age_years", "sigpac"}
    assert all(item.clause for item in found)
    assert "ilustrativo" in about(declaration, "price")[0].message


@pytest.mark.parametrize(
    ("plan", "fields", "days"),
    [
        (F18, {"module": "2"}, "2018-11-15 2019-02-28 2019-03-01"),
        (F18, {"module": "1", **BIERZO}, "2018-11-15 2019-03-10 2019-03-12"),
        (F18, {"module": "2", "province_id": 2, "comarca": 7}, "2018-11-15 2019-01-20 2019-01-21"),
        (F18, {"module": "3", **MURCIA}, "2018-11-15 2019-01-20 2019-01-20"),
        (F18, {"frost": "excluded"}, "2019-03-01 2019-05-20 2019-05-21"),
        (F18, {"frost": "excluded", "province_id": 28}, "2019-02-01 2019-04-30 2019-05-03"),
        (F18, {"crop": "cider_apple"}, "2018-11-15 2019-05-15 2019-05-16"),
        (KAKI, {"crop": "persimmon", "province_id": 46}, "2012-09-01 2013-02-10 2013-02-11"),
        (KAKI, {"crop": "persimmon"}, "2012-09-01 2013-04-30 2013-05-02"),
        (KAKI, {"crop": "kiwi"}, "2012-09-01 2013-03-15 2013-03-18"),
    ],
)
def test_a_window_includes_both_its_ends_and_has_its_last_payment_day(plan, fields, days):
    opens, closes, paid = map(date.fromisoformat, days.split())
    declaration = policy(plan, on=closes, **fields)
    assert subscription_window(proposal_of(declaration)).last_payment_on == paid
    for day, late in (
        (opens - timedelta(1), True),
        (opens, False),
        (closes, False),
        (closes + timedelta(1), True),
    ):
        declaration.contracted_on = day
        assert blocked(declaration, "contracted_on") == late


def test_only_what_is_subscribed_on_the_last_day_is_paid_after_it():
    proposal = proposal_of(policy(KAKI, crop="kiwi", on=date(2013, 3, 14)))
    assert subscription_window(proposal).last_payment_on == date(2013, 3, 15)
    complementary = subscription_window(proposal, complementary=True)
    assert (complementary.opens_on, complementary.closes_on) == (date(2013, 3, 16), date(2013, 6, 15))


def test_the_parcel_whose_window_closes_first_is_named():
    declaration = policy(F18, on=date(2019, 1, 21))
    make_parcel(declaration, sigpac="30:1:0:0:1:1:1", **MURCIA)
    assert [item.parcel for item in about(declaration, "contracted_on")] == [2]
    assert subscription_window(proposal_of(declaration)).closes_on == date(2019, 1, 20)


KIWI = {"crop": "kiwi", "province_id": 36, "comarca": 4}
VINE = {"crop": "table_grape", "province_id": 3, "comarca": 1}
ESCARP = {"crop": "table_grape", "municipality": 131}


@pytest.mark.parametrize(
    ("plan", "admitted", "change"),
    [
        (F24, {"module": "PM", **MURCIA}, {"crop": "cider_apple"}),
        (F18, {"module": "3", **MURCIA}, {"province_id": 46}),
        (F18, {"module": "3M", "province_id": 46}, {"province_id": 25}),
        (F18, {"module": "3M", "province_id": 46}, {"crop": "plum"}),
        (GRAPE, VINE, {"province_id": 22}),
        (GRAPE, ESCARP | {"frost": "excluded"}, {"frost": "covered"}),
        (GRAPE, ESCARP | {"frost": "excluded"}, {"municipality": 900}),
        (GRAPE, ESCARP | {"frost": "excluded"}, {"municipality": None}),
        (GRAPE, VINE | {"bagged": True, "variety": "aledo"}, {"variety": "cardinal"}),
        (GRAPE, VINE | {"bagged": True, "variety": "aledo"}, {"province_id": 41}),
        (KAKI, KIWI | {"altitude_m": 399}, {"altitude_m": 400}),
        (KAKI, KIWI | {"altitude_m": 399}, {"altitude_m": None}),
        (KAKI, KIWI | {"altitude_m": 399}, {"comarca": 3}),
        (KAKI, {"crop": "sloe", "province_id": 31, "comarca": 5}, {"province_id": 26}),
    ],
)
def test_a_parcel_outside_the_scope_is_blocked(plan, admitted, change):
    fields = ("crop", "altitude_m", "municipality", "variety")
    assert not blocked(policy(plan, **admitted), *fields)
    assert blocked(policy(plan, **admitted | change), *fields)


@pytest.mark.parametrize(
    ("fields", "lowest", "highest"),
    [
        ({"crop": "persimmon", "variety": "Rojo Brillante"}, "0.16", "0.30"),
        ({"crop": "persimmon", "variety": "SHARONI"}, "0.19", "0.37"),
        ({"crop": "persimmon", "price_class": "organic"}, "0.25", "0.50"),
        ({"crop": "fig", "variety": "Cuello de Dama blanco"}, "0.55", "1.10"),
        ({"crop": "fig", "destination": "industry"}, "0.11", "0.20"),
        ({"crop": "kiwi", "insured_kg": None, "seedlings": 100}, "6", "10.50"),
    ],
)
def test_a_price_may_reach_its_limits_but_not_pass_them(fields, lowest, highest):
    low, high, step = Decimal(lowest), Decimal(highest), Decimal("0.0001")
    prices = (low - step, low, high, high + step)
    verdicts = [blocked(policy(KAKI, price=price, **fields), "price", "variety") for price in prices]
    assert verdicts == [True, False, False, True]


def test_an_unknown_variety_is_noticed_only_where_it_would_change_the_answer():
    assert about(policy(KAKI, crop="persimmon", price=Decimal("0.25")), "variety") == []
    [notice] = about(policy(KAKI, crop="persimmon", price=Decimal("0.17")), "variety")
    assert not notice.blocks
    assert "0,19" in notice.message


@pytest.mark.parametrize(
    ("plan", "fields", "age"),
    [
        (F24, {}, 2),
        (F24, {"crop": "pear", **BIERZO}, 3),
        (F24, {"crop": "plum", **BIERZO}, 4),
        (F24, {"crop": "apple", "variety": "Golden", **CALATAYUD}, 3),
        (F24, {"crop": "apple", "variety": "Reineta gris", **CALATAYUD}, 4),
        (NUTS, {"module": "2", "crop": "almond"}, 4),
        (NUTS, {"module": "2", "crop": "almond", "irrigated": True}, 3),
    ],
)
def test_production_is_insured_from_its_age(plan, fields, age):
    assert blocked(policy(plan, age_years=age - 1, **fields), "age_years")
    assert not blocked(policy(plan, age_years=age, **fields), "age_years")


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, []),
        ({"age_years": 16}, [True]),
        ({"age_years": 16, "certified": True}, [False]),
        ({"age_years": 16, "certified": True, "certified_on": date(2010, 10, 1)}, []),
        ({"age_years": 16, "certified": True, "certified_on": date(2010, 9, 30)}, [True]),
        ({"capital": 6001}, [True]),
        ({"capital": 1300}, []),
        ({"capital": 1299}, [True]),
        ({"units": None}, [False]),
        ({"kind": "windbreak_plastic", "age_years": 10, "capital": 27000}, [False]),
    ],
)
def test_an_installation_is_judged_by_age_certificate_and_price(fields, expected):
    declaration = policy(KAKI, crop="loquat")
    net = {"kind": "hail_net", "capital": 6000, "units": 1000, "age_years": 15}
    Installation.objects.create(parcel=declaration.parcels.get(), **net | fields)
    assert [item.blocks for item in objections_of(declaration) if "installations" in item.field] == expected


BIG = {"insured_kg": 600_002}


@pytest.mark.parametrize(
    ("plan", "first", "second", "clash"),
    [
        (F24, {}, {}, True),
        (F24, {"state": "void"}, {}, False),
        (F24, {"state": "draft"}, {}, False),
        (F24, {}, {"crop": "pear"}, False),
        (F24, {"module": "2"}, {"crop": "pear"}, True),
        (F24, BIG | {"module": "2"}, BIG | {"comarca": 7}, False),
        (F24, BIG | {"module": "2"}, {"comarca": 7, "insured_kg": 600_000}, True),
        (F24, BIG | {"module": "2"}, BIG, True),
        (F24, BIG, BIG | {"comarca": 7}, True),
        (F24, {"module": "PM", **MURCIA}, {}, False),
        (F24, {"module": "PM", **MURCIA}, {"frost": "excluded"}, True),
        (F24, {"module": "PM", **MURCIA}, {"module": "2", **MURCIA}, True),
        (F18, {"module": "3", **MURCIA}, {"module": "2"}, False),
        (F18, {"module": "3", **MURCIA}, {}, True),
        (F18, {"module": "3", **MURCIA}, {"module": "3M", "province_id": 46}, False),
        (F18, {"module": "3M", **MURCIA}, {"module": "1", "extra_early": True, **MURCIA}, True),
        (NUTS, {"module": "1", "crop": "walnut"}, {"crop": "pecan"}, True),
        (NUTS, {"module": "1", "crop": "almond"}, {"crop": "pecan"}, False),
    ],
)
def test_a_holder_has_one_policy_per_class_but_for_the_listed_combinations(plan, first, second, clash):
    holder = make_holder()
    policy(plan, holder=holder, **{"state": "issued"} | first)
    assert blocked(policy(plan, holder=holder, **second), "module") == clash


@pytest.mark.parametrize(
    ("bonus", "harvests", "fields"),
    [
        (-15, [2013, 2015, 2017], []),
        (-10, [2013, 2015, 2017], ["bonus_pct"]),
        (-15, [2012, 2015, 2017, 2018], ["module"]),
    ],
)
def test_module_3_needs_a_bonus_and_three_of_five_seasons_before_the_last(bonus, harvests, fields):
    declaration = policy(F18, "3", bonus=bonus, **MURCIA)
    for year in harvests:
        HolderSeason.objects.create(holder=declaration.holder, line=300, harvest_year=year)
    assert [item.field for item in about(declaration, "module", "bonus_pct")] == fields


def test_a_recinto_and_crop_are_insured_once_unless_the_variety_differs():
    place = {"sigpac": "25:900:0:0:7:7:7"}
    first = policy(state="in_force", variety="Baby Gold", **place)
    assert first.number in about(policy(**place), "sigpac")[0].message
    assert not about(policy(variety="Catherine", **place), "sigpac")
    assert not about(policy(crop="pear", **place), "sigpac")
    assert not about(policy(F18, **place), "sigpac")
    make_parcel(first, **place)
    assert [(item.parcel, item.blocks) for item in about(first, "sigpac")] == [(2, True)]

"""Expected amounts are worked by hand from the illustrative rates: hail 6, exceptional 0.5, frost 5."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.problems import Refused
from policies.underwriting.costs import cover_costs
from policies.underwriting.premium import quote
from policies.underwriting.proposal import Proposal, ProposedInstallation, ProposedParcel
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.situation import Situation
from tariffs.shipped import shipped_plans

MODULE_P = {"module": "P", "hail_option": "damage-10", "frost_option": "covered"}


@cache
def book_of(plan="fruit-2024"):
    return shipped_plans()[plan].rulebook()


def book_with(table, *rows):
    others = [row for row in shipped_plans()["fruit-2024"].rows if row.table != table]
    return Rulebook("fruit-2024", [*others, *(StoredRow(table, cells, "T", "printed") for cells in rows)])


def proposal(*, book=None, bonus=0, kilos=(40000,), measures=(), goods=None, **facts):
    """Each parcel is of peaches in Segrià at 0.50 €."""
    cover = Situation(book or book_of(), **MODULE_P | facts)
    place = cover.given(**{"province": 25, "comarca": 9, "crop": "peach", "seedlings": False} | facts)
    parcels = tuple(
        ProposedParcel(
            number, "", Fraction(2), Fraction(kg), Fraction(0), Fraction(1, 2), measures, (), place
        )
        for number, kg in enumerate(kilos, start=1)
    )
    parcels = tuple(replace(parcel, **goods or {}) for parcel in parcels)
    return Proposal("T", date(2025, 1, 10), Fraction(bonus), None, cover, parcels)


def test_the_premium_goes_through_discount_bonus_consorcio_and_subsidy():
    quoted = quote(proposal(measures=("hail_net",), bonus=-10))

    assert [f"{step.result}" for step in quoted.steps] == [
        *("1200.00", "100.00", "1000.00", "2300.00"),
        *("-960.00", "-134.00", "1206.00"),
        *("60.30", "1.81", "1268.11"),
        *("-205.02", "1063.09"),
    ]
    assert quoted.net_premium_by_risk == {"hail": 216, "exceptional": 90, "frost": 900}
    assert {"rates", "measure_discounts", "levies", "subsidies"} <= set(quoted.unofficial)


@pytest.mark.parametrize(
    ("facts", "commercial"),
    [
        ({"frost_option": "excluded"}, 1300),
        ({"hail_option": "absolute-15"}, 2000),
        ({"province": 50}, 2600),
        ({"crop": "apricot"}, 2900),
        ({"crop": "cider_apple"}, 1300),
        ({"seedlings": True}, 300),
    ],
)
def test_rates_follow_choice_place_and_crop(facts, commercial):
    assert quote(proposal(**facts)).commercial_premium == commercial


def test_of_two_measures_against_one_risk_only_the_better_counts():
    assert quote(proposal(measures=("fans", "sprinklers"))).net_premium_by_risk["frost"] == 700


def test_complementary_kilos_are_priced_apart_and_without_frost_or_installations():
    net = ProposedInstallation(1, "hail_net", Fraction(10000), None, 2, False, None)
    both = proposal(goods={"complementary_kg": Fraction(4000), "installations": (net,)})

    assert quote(both).net_premium_by_parcel == {1: 2300 + 120}
    assert quote(both, complementary=True).net_premium_by_risk == {"hail": 120, "exceptional": 10}


@pytest.mark.parametrize(
    ("module", "pct"), [("1", 75), ("2", 29 + 6 + 11 + 5 + 2 + 1), ("P", 17 + 6 + 9 + 5 + 1)]
)
def test_subsidies_are_added_together_on_the_net_premium(module, pct):
    earned = dict.fromkeys(("collective", "priority_holder", "renewal", "instalments"), True)
    quoted = quote(proposal(module=module, measures=("fans",), **earned))

    assert quoted.subsidy == quoted.net_premium * pct / 100


def test_subsidies_may_reach_the_net_premium_but_not_pass_it():
    book = book_with(
        "subsidies", {"subsidy": "base", "pct": "100"}, {"subsidy": "renewal", "renewal": "yes", "pct": "1"}
    )

    assert quote(proposal(book=book)).holder_pays == Decimal("118.45")
    with pytest.raises(Refused, match="101"):
        quote(proposal(book=book, renewal=True))


def test_a_missing_rate_is_refused_for_every_parcel():
    book = book_with("rates", {"rate_group": "hail exceptional", "rate_pct": "1"})
    with pytest.raises(Refused, match="Helada") as refusal:
        quote(proposal(book=book, kilos=(100, 200)))

    assert [problem.field for problem in refusal.value.problems] == ["parcela 1", "parcela 2"]


def test_a_measure_that_the_plan_lacks_is_refused():
    with pytest.raises(Refused, match="admite: sprinklers"):
        quote(proposal(measures=("umbrella",)))


@settings(derandomize=True, max_examples=60, deadline=None)
@given(kilos=st.lists(st.integers(1, 99999), min_size=1, max_size=6), bonus=st.integers(-50, 50))
def test_printed_amounts_add_up_to_the_cent(kilos, bonus):
    quoted = quote(proposal(kilos=kilos, bonus=bonus, measures=("fans",), collective=True, renewal=True))
    running = 0
    for step in quoted.steps:
        if step.rule in ("commercial_premium", "net_premium", "cost", "holder_pays"):
            assert step.result == running
        else:
            running += step.result
    assert sum(quoted.net_premium_by_parcel.values()) == quoted.net_premium
    assert abs(quoted.subsidy - quoted.net_premium * 28 / 100) <= Decimal("0.005")


@pytest.mark.parametrize("plan", shipped_plans())
def test_every_cover_of_a_shipped_plan_has_an_illustrative_price_or_is_barred(plan):
    book = book_of(plan)
    bars = tuple(row["reason"] for row in book["bars"].rows if row["reason"])
    for crop in book["crops"].branches:
        for cost in cover_costs(proposal(book=book, crop=crop)):
            assert "rates" in cost.quote.unofficial if cost.quote else cost.refusal.startswith(bars)


def test_a_comparison_drops_the_choices_of_the_declared_module():
    costs = {
        (cost.module, *cost.options.values()): cost.quote
        for cost in cover_costs(proposal(hail_option="absolute-15"))
    }

    assert costs["1", "general"].commercial_premium == 600 + 100 + 600 + 200
    assert costs["P", "damage-10", "excluded"].commercial_premium == 1300

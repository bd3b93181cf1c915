"""What holds for any case of any plan."""

import json
from contextlib import suppress
from fractions import Fraction

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from claims.engine import read_case, settle
from common.problems import Refused
from tariffs.rulebook.steps import as_json
from tests.support.case_strategies import cases, spoiled_cases
from tests.support.cases import FRUIT, PLANS, case, damage, paid, parcel, rulebook, settled

quickly = settings(max_examples=120, suppress_health_check=[HealthCheck.too_slow])

HALF_CENT = Fraction(1, 200)
UNCOVERED = {"risk_not_covered", "before_effect", "after_end", "not_in_module", "in_waiting_days"}


@quickly
@given(cases())
def test_the_net_is_the_sum_of_lines_in_whole_cents_and_none_is_negative(data):
    answer = settled(data)
    assert answer.net == sum(line.net for line in answer.lines)
    assert all(line.net >= 0 and line.net.as_tuple().exponent == -2 for line in answer.lines)


@settings(quickly, max_examples=40)
@given(st.lists(cases(), min_size=2, max_size=4))
def test_an_answer_does_not_depend_on_the_cases_settled_before_it(batch):
    after_others = [as_json(settled(data)) for data in batch]
    for data, answer in zip(batch, after_others, strict=True):
        book = rulebook(data["plan"])
        remembered, book.memory = book.memory, {}
        try:
            assert as_json(settled(data)) == answer
        finally:
            book.memory = remembered


def insured_value(parcels):
    return sum(insured.total_insured * insured.price for insured in parcels)


def production_lines(answer, unit):
    return [
        Fraction(line.net) for line in answer.lines if (line.guarantee, line.unit) == ("production", unit)
    ]


@quickly
@given(cases())
def test_no_production_line_passes_the_insured_value_of_its_parcel_or_farm(data):
    answer, producing = (
        settled(data),
        [insured for insured in read_case(data).parcels if not insured.has_seedlings],
    )
    for insured in producing:
        farm = [
            other
            for other in producing
            if (other.province, other.comarca) == (insured.province, insured.comarca)
        ]
        for unit, parcels in ((insured.id, [insured]), (f"{insured.province}:{insured.comarca}", farm)):
            assert max(production_lines(answer, unit), default=0) <= insured_value(parcels) + HALF_CENT


@quickly
@given(cases())
def test_only_compensations_take_a_parcels_production_lines_together_past_its_insured_value(data):
    answer = settled(data)
    for insured in read_case(data).parcels:
        lines = production_lines(answer, insured.id)
        compensations = sum(loss.compensation for loss in insured.damages)
        assert sum(lines) <= insured_value([insured]) + compensations + len(lines) * HALF_CENT


def test_the_insured_value_limits_each_line_and_not_their_sum():
    losses = damage("hail", "2025-07-05", 50, compensation=90000), damage("wind", "2025-08-05", 50)
    # Hail stops at 20,000; wind is 50 + 5 carried − 20
    assert paid(settled(case(FRUIT, "P", parcel(*losses)))) == {
        ("A", "hail"): "20000.00",
        ("A", "exceptional"): "7000.00",
    }


def amounts(answer):
    return sorted((line.guarantee, line.unit, line.group, line.net) for line in answer.lines)


@quickly
@given(cases(), st.data())
def test_the_order_of_parcels_changes_nothing(data, more):
    answer = settled(data)
    shuffled = settled(data | {"parcels": more.draw(st.permutations(data["parcels"]))})
    assert (amounts(shuffled), shuffled.assumptions) == (amounts(answer), answer.assumptions)


@quickly
@given(cases())
def test_every_zero_has_a_step_that_says_why(data):
    answer = settled(data)
    for line in answer.lines:
        reason = line.steps[-2]
        if not line.net and reason.rule not in UNCOVERED:
            assert reason.result < HALF_CENT
    for report in (
        report for assessed in answer.parcels for report in assessed.damages if not report.covered
    ):
        assert report.steps[-1].rule in UNCOVERED | {"before_start", "seedlings_have_no_production"}


@settings(quickly, max_examples=300)
@given(spoiled_cases(), st.sampled_from(PLANS))
def test_a_spoiled_case_is_settled_or_refused_and_never_crashes(data, other_plan):
    with suppress(Refused):
        read = read_case(data)
        json.dumps(as_json(settle(rulebook(read.plan if read.plan in PLANS else other_plan), read)))

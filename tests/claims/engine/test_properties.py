"""What holds for any case of any plan."""

import json
from collections import defaultdict
from contextlib import suppress
from fractions import Fraction

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from claims.engine import read_case, settle
from common.problems import Refused
from tariffs.rulebook.steps import as_json
from tests.support.case_strategies import cases, spoiled_cases
from tests.support.cases import PLANS, rulebook, settled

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


def production_paid(answer, units):
    return sum(
        Fraction(line.net) for line in answer.lines if line.guarantee == "production" and line.unit in units
    )


@quickly
@given(cases())
def test_production_lines_together_stay_within_the_insured_value_of_their_parcel_and_of_their_farm(data):
    answer, farms = settled(data), defaultdict(list)
    for insured in read_case(data).parcels:
        if not insured.has_seedlings:
            farms[f"{insured.province}:{insured.comarca}"].append(insured)
            assert production_paid(answer, {insured.id}) <= insured_value([insured]) + HALF_CENT
    for unit, farm in farms.items():
        units = {unit, *(insured.id for insured in farm)}
        assert production_paid(answer, units) <= insured_value(farm) + len(farm) * HALF_CENT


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

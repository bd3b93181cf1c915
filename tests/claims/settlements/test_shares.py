from datetime import date
from decimal import Decimal

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from claims.engine import read_case, settle
from claims.settlements.shares import shares_of, split
from tests.support.case_strategies import cases
from tests.support.cases import rulebook
from tests.support.records import make_damage, make_declaration, make_parcel, settled


@given(st.integers(0, 10**9), st.lists(st.fractions(1, 100), min_size=1, max_size=6))
def test_parts_add_up_and_none_is_a_cent_from_its_proportion(cents, sizes):
    weights = {("hail", date(2025, 6, day)): size for day, size in enumerate(sizes, 1)}
    parts = split(cents, weights)
    assert sum(parts.values()) == cents
    assert all(abs(parts[loss] - cents * size / sum(sizes)) < 1 for loss, size in weights.items())


def test_a_farm_is_shared_by_the_value_that_each_risk_destroyed(office):
    policy = make_declaration(module="1", options={"farm_deductible": "flat-30"})
    make_damage(make_parcel(policy), 60)
    frozen = make_parcel(policy, price=Decimal("1.00"))
    make_damage(frozen, 90, risk="frost", on=date(2025, 4, 10))
    make_damage(frozen, 1, risk="wind")
    settlement = settled(policy)
    assert settlement.net > 0
    assert dict(settlement.shares.values_list("risk", "net")) == {
        "hail": settlement.net / 4,
        "frost": settlement.net * 3 / 4,
        "wind": 0,
    }


@settings(max_examples=150, suppress_health_check=[HealthCheck.too_slow])
@given(cases())
def test_the_shares_of_any_settlement_add_up_to_its_net(case):
    answer = settle(rulebook(case["plan"]), read_case(case))
    assert sum(share.cents for share in shares_of(case, answer).values()) == answer.net * 100

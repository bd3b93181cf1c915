"""Chapter I: what a variety decides, whatever the parcel declares."""

import pytest

from tests.support.cases import FRUIT, FRUIT_2018, case, damage, net, on, parcel, rules, settled

fruit_plans = pytest.mark.parametrize("plan", [FRUIT, FRUIT_2018])


@fruit_plans
@pytest.mark.parametrize(
    ("crop", "variety", "expected"),
    [
        ("pear", "Williams", "3600.00"),  # C at 50: 20 × 0.9 of 20,000
        ("pear", "MAX-RED BARTLETT", "3600.00"),
        ("pear", "Buen Cristiano William's", "3600.00"),
        ("pear", "Conferencia", "7200.00"),  # C at 100
        ("apple", "Williams Pride", "7200.00"),
    ],
)
def test_williams_pears_are_for_industry(plan, crop, variety, expected):
    hail = damage("hail", on(plan, "07-05"), measure={"groups": {"A": 60, "C": 40}, "hit_pct": 30})
    answer = settled(case(plan, "P", parcel(hail, crop=crop, variety=variety, destination="high")))
    assert str(answer.net) == expected
    assert rules(answer.parcels[0]) == (["implied_destination"] if expected == "3600.00" else [])


@fruit_plans
@pytest.mark.parametrize("crop", ["apricot", "flat_peach"])
def test_an_extra_early_variety_has_the_notice_limit_of_group_1(plan, crop):
    def notified(day, **fields):
        loss = damage("fruit_set", on(plan, "03-20"), 60, notified_on=on(plan, day))
        return net(case(plan, "2", parcel(loss, crop=crop, province=30, comarca=4, **fields)))

    assert notified("04-10", extra_early=True) == notified("04-11") == "6000.00"
    assert notified("04-11", extra_early=True) == "0.00"


@fruit_plans
def test_an_extra_early_peach_needs_the_wounds_of_group_1(plan):
    def hailed(**fields):
        wood = {"next_final_kg": 16000, "defoliation_pct": 80, "wound_ratio": "0.3"}
        loss = damage("hail", on(plan, "07-05"), guarantee="plantation", measure=wood)
        return net(case(plan, "P", parcel(loss, **fields)))

    assert (hailed(extra_early=True), hailed()) == ("8000.00", "0.00")  # 60 − 20 of 20,000


@pytest.mark.parametrize("module", ["P", "PM"])
@pytest.mark.parametrize("group", [None, 1, 2, 3, 4])
def test_frost_on_peach_in_zone_i_of_murcia_is_10_for_any_group_or_none(module, group):
    hit = parcel(damage("frost", "2025-03-01", 50), province=30, comarca=4, zone="I", variety_group=group)
    assert net(case(FRUIT, module, hit)) == "6400.00"  # 40 % of 20,000, at 80 %

"""A parcel's lack of a reference or of samples is measured on its own farm."""

import pytest

from claims.settlements.shares import production_by_risk, shares_of
from tests.support.cases import FRUIT, GRAPE, PERSIMMON, PLANS, case, damage, net, on, parcel, settled

OTHER_FARMS = {
    "another comarca": parcel(area_ha=100, comarca=1),
    "seedlings": parcel(area_ha=100, insured_kg=None, seedlings=1000),
}


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("other", OTHER_FARMS)
def test_another_farms_area_does_not_dilute_a_penalty(plan, other):
    def farm(area, **lack):
        hail = damage("hail", on(plan, "07-05"), 100)
        return case(
            plan, "1", parcel(hail, area_ha=19), parcel(hail, area_ha=area, **lack), OTHER_FARMS[other]
        )

    # 80 % or 70 % of 40,000, less 1 ha of 20
    assert net(farm(1, sigpac_missing=True)) == ("30400.00" if plan in (GRAPE, PERSIMMON) else "26600.00")
    # 7 ha of 26 are over a quarter
    assert net(farm(7, samples_missing=True)) == "0.00"


def test_a_parcel_taken_as_undamaged_has_no_share_in_its_farms_indemnity():
    unsampled = parcel(damage("frost", "2025-04-05", 100), samples_missing=True)
    data = case(FRUIT, "1", parcel(damage("hail", "2025-07-05", 100), area_ha=8), unsampled)
    answer = settled(data)
    # 50 − 30 = 20 % of 40,000
    by_loss = {risk: share.cents for (risk, _day, _place), share in shares_of(data, answer).items()}
    assert by_loss == {"hail": 800000, "frost": 0}
    assert production_by_risk(answer) == {"hail": 800000}

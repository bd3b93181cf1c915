"""Figures read from the annexes, at the places and amounts where they change."""

import pytest

from tests.support.cases import (
    FRUIT,
    FRUIT_2018,
    GRAPE,
    PERSIMMON,
    PLANS,
    case,
    damage,
    net,
    on,
    parcel,
    settled,
    step_of,
)

# Frost of 50 % on 20,000 €, less the deductible, at 80 % of capital.
FROST_PAYS = {10: "6400.00", 20: "4800.00", 30: "3200.00"}
fruit_plans = pytest.mark.parametrize("plan", [FRUIT, FRUIT_2018])


def frost_net(plan, module, crop, place, zone, **fields):
    codes = dict(zip(("province", "comarca", "municipality"), place.split(":"), strict=False))
    frost = damage("frost", on(plan, "03-20"), 50)
    return net(case(plan, module, parcel(frost, crop=crop, zone=zone, **codes, **fields)))


def by_zone(plan, module, crop, place, **fields):
    """The deductibles of zones I, II and III, and of a parcel with no zone."""
    deductibles = {pays: pct for pct, pays in FROST_PAYS.items()}
    return tuple(
        deductibles[frost_net(plan, module, crop, place, zone, **fields)] for zone in ("I", "II", "III", None)
    )


@fruit_plans
@pytest.mark.parametrize(
    ("crop", "places", "deductibles"),
    [
        ("apricot", "7:2", (10, 10, 10, 10)),
        ("apricot", "30:4 30:1:20", (10, 30, 30, 30)),
        ("apricot", "30:1:22 30:1:43 7:3", (30, 30, 30, 30)),
        ("apricot", "46:3 46:5 46:8 46:12", (10, 10, 10, 30)),
        ("apricot", "46:13", (10, 10, 30, 30)),
        ("plum", "46:8 6:2", (30, 30, 30, 30)),
        ("apple", "3:1 3:2 6:3 17:4 31:5", (10, 10, 10, 10)),
        ("apple", "6:2", (20, 20, 20, 20)),
        ("apple", "22:7 22:8 25:7 25:9 50:7", (10, 20, 20, 30)),
        ("apple", "25:10", (30, 20, 20, 30)),
        ("apple", "50:3", (20, 30, 30, 30)),
        ("apple", "50:4", (10, 10, 10, 30)),
        ("pear", "12:7 26:5", (10, 10, 10, 10)),
        ("pear", "22:7 22:8 25:7 25:9 50:7", (10, 20, 20, 30)),
        ("pear", "25:6 25:10", (30, 20, 20, 30)),
        ("pear", "50:3", (20, 30, 30, 30)),
        ("pear", "50:4", (10, 10, 30, 30)),
        ("peach", "6:2 6:3 6:6", (20, 20, 20, 20)),
        ("peach", "8:5 21:6 41:2 41:3 41:4 43:2 43:7", (10, 10, 10, 10)),
        ("peach", "14:2:36 14:3:5 14:3:49 14:3:53 14:3:900 41:5:4 41:5:24 41:5:39", (10, 10, 10, 10)),
        ("peach", "14:3 14:3:17 41:5:68", (30, 30, 30, 30)),
        ("nectarine", "18:2 50:4", (10, 30, 30, 30)),
        ("flat_peach", "22:7 22:8 25:7 25:9 50:7", (20, 20, 30, 30)),
        ("flat_nectarine", "25:6 25:10", (30, 20, 30, 30)),
        ("peach", "46:5 46:8", (10, 10, 10, 30)),
        ("peach", "46:3", (10, 10, 30, 30)),
    ],
)
def test_frost_deductibles_that_both_years_share(plan, crop, places, deductibles):
    assert {by_zone(plan, "P", crop, place) for place in places.split()} == {deductibles}


@pytest.mark.parametrize(
    ("crop", "place", "in_2018", "in_2024"),
    [("apple", "25:6", 20, 30), ("apple", "26:5", 10, 30), ("pear", "6:2", 10, 20), ("pear", "6:3", 20, 10)],
)
def test_frost_deductibles_that_changed_between_the_years(crop, place, in_2018, in_2024):
    assert frost_net(FRUIT_2018, "P", crop, place, "II") == FROST_PAYS[in_2018]
    assert frost_net(FRUIT, "P", crop, place, "II") == FROST_PAYS[in_2024]


@pytest.mark.parametrize("module", ["P", "PM"])
@pytest.mark.parametrize(
    ("group", "deductibles"),
    [(1, (10, 30, 30, 30)), (2, (10, 20, 20, 30)), (3, (10, 10, 10, 10)), (4, (10, 10, 10, 10))],
)
def test_2024_peach_frost_in_murcia_goes_by_variety_group(module, group, deductibles):
    assert by_zone(FRUIT, module, "peach", "30:4", variety_group=group) == deductibles


@pytest.mark.parametrize(
    ("places", "deductibles"),
    [
        ("30:3:4 30:3:14 30:1:1 30:1:20 30:4 30:5", (10, 10, 10, 10)),
        ("30:3:29", (10, 30, 30, 30)),
        ("30:1:22", (20, 20, 20, 20)),
        ("30:1:43 30:3:32 30:2 30:6", (30, 30, 30, 30)),
    ],
)
def test_2018_peach_frost_in_murcia_goes_by_municipality(places, deductibles):
    assert {by_zone(FRUIT_2018, "P", "peach", place) for place in places.split()} == {deductibles}


@pytest.mark.parametrize(
    ("places", "before_20_may", "later"),
    [
        ("3:1 12:7 30:1:43 30:3:32 30:2 30:6", (30, 30, 30), (30, 30, 30)),
        ("30:1:1 30:1:20 30:3:4 30:3:14 30:3:29 30:4 30:5", (10, 10, 30), (10, 10, 20)),
        ("30:1:22", (20, 20, 30), (20, 20, 20)),
        ("46:5 46:8", (30, 30, 30), (20, 20, 20)),
        ("46:3", (30, 30, 30), (20, 20, 30)),
    ],
)
def test_3m_frost_goes_by_place_and_picking_date(places, before_20_may, later):
    for place in places.split():
        assert by_zone(FRUIT_2018, "3M", "peach", place, extra_early=True)[:3] == before_20_may
        assert by_zone(FRUIT_2018, "3M", "peach", place)[:3] == later


def farm_line(plan, euros, *, table="general", holder=None, **place):
    frost = damage("frost", on(plan, "03-20"), 50)
    parcels = [parcel(frost, crop=crop, insured_kg=value, price=1, **place) for crop, value in euros.items()]
    (line,) = settled(
        case(plan, "2", *parcels, options={"farm_deductible": table}, holder=holder or {})
    ).lines
    return line


@fruit_plans
@pytest.mark.parametrize(
    ("euros", "farm_type"),
    [
        ({"apricot": 30001, "plum": 20000, "cider_apple": 20000, "pear": 29999}, 1),
        ({"apricot": 70000, "pear": 30000}, 3),
        ({"peach": 35001, "nectarine": 35000, "pear": 29999}, 2),
        ({"peach": 70000, "pear": 30000}, 3),
        ({"peach": 300000}, 2),
        ({"peach": 300001}, 3),
        ({"peach": 160000, "pear": 120000, "apple": 120000}, 3),
        ({"peach": 159999, "pear": 120001, "apple": 120000}, 4),
        ({"peach": 100000, "pear": 100000, "apple": 100000}, 3),
        ({"peach": 100001, "pear": 100000, "apple": 100000}, 4),
    ],
)
def test_farm_types_change_just_past_40_and_70_percent_and_300000_euros(plan, euros, farm_type):
    assert step_of(farm_line(plan, euros), "farm_type").inputs["farm_type"] == farm_type


FARMS = (
    {"plum": 1000},
    {"peach": 1000},
    {"peach": 1000, "pear": 1000},
    {"peach": 110000, "pear": 110000, "apple": 110000},
)


@fruit_plans
@pytest.mark.parametrize(
    ("province", "comarca", "general", "bonus"),
    [
        (30, 6, [30, 20, 15, 15], [25, 15, 10, 10]),
        (6, 2, [30, 25, 20, 15], [25, 20, 15, 10]),
        (46, 10, [30, 30, 25, 15], [25, 25, 20, 10]),
        (30, 2, [30, 30, 25, 25], [25, 25, 20, 20]),
    ],
)
def test_farm_deductibles_by_level_for_types_1_to_4(plan, province, comarca, general, bonus):
    for table, printed in (("general", general), ("bonus", bonus)):
        lines = [
            farm_line(plan, euros, table=table, holder={"bonus_pct": -5}, province=province, comarca=comarca)
            for euros in FARMS
        ]
        assert [step_of(line, "absolute_terms").inputs["deductible_pct"] for line in lines] == printed


@pytest.mark.parametrize(("pear", "deductible"), [(150000, 20), (150001, 15)])
def test_a_low_loss_holder_needs_over_300000_euros(pear, deductible):
    holder = {"bonus_pct": -5, "low_loss": True}
    line = farm_line(FRUIT, {"peach": 150000, "pear": pear}, table="bonus", holder=holder)
    assert step_of(line, "absolute_terms").inputs["deductible_pct"] == deductible


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize(
    ("left_out", "insured", "expected"),
    [("4.99", "95.01", "6000.00"), (5, 95, "5700.00"), (25, 75, "4500.00"), ("25.01", "74.99", "0.00")],
)
def test_uninsured_area_is_deducted_from_5_to_25_percent(plan, left_out, insured, expected):
    fire = parcel(damage("fire", on(plan, "07-05"), 50), area_ha=insured)  # 50 − 20 of 20,000
    forgiven = plan == GRAPE and left_out == 5
    assert net(case(plan, "P", fire, findings={"uninsured_producing_ha": left_out})) == (
        "6000.00" if forgiven else expected
    )


@pytest.mark.parametrize("plan", PLANS)
def test_a_farm_is_lost_just_past_25_percent_without_witness_samples(plan):
    def unsampled(area):
        hail = damage("hail", on(plan, "07-05"), 80)
        return case(plan, "1", parcel(hail, area_ha=3), parcel(hail, area_ha=area, samples_missing=True))

    # 16,000 ÷ 40,000 = 40 %, less 30, or 20 in grape and persimmon
    assert net(unsampled(1)) == ("8000.00" if plan in (GRAPE, PERSIMMON) else "4000.00")
    assert net(unsampled("1.01")) == "0.00"

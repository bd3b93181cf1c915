"""Expected figures are read from the annexes, or worked by hand from the clauses."""

from decimal import Decimal
from fractions import Fraction
from functools import cache

import pytest

from policies.models import Declaration, InsuredParcel
from policies.services.proposals import proposal_from
from policies.underwriting.yields.limits import yield_limits
from policies.underwriting.yields.past import Background, PastSeason, high_loss_type, rain_cap
from policies.underwriting.yields.wording import PHRASEBOOK, objections_to
from tariffs.models import Plan
from tariffs.rulebook.steps import as_json
from tariffs.services.rulebooks import current_rulebook

pytestmark = pytest.mark.usefixtures("office")

BIERZO, CALATAYUD = {"province_id": 24, "comarca": 1, "hives": 9}, {"province_id": 50, "comarca": 3}
HELLIN, NOROESTE = {"province_id": 2, "comarca": 7}, {"province_id": 30, "comarca": 2}
EARLY = {"crop": "nectarine", "extra_early": True, "comarca": 1}
FRUIT, OTHERS, NUTS = "fruit-2024", "persimmon-2012", "nuts-2021"


@cache
def book(plan):
    return current_rulebook(Plan.objects.get(code=plan))


def proposal(*parcels, plan=FRUIT, module="2", **fields):
    usual = {"province_id": 25, "comarca": 9, "crop": "plum", "area_ha": 1, "insured_kg": 90000, "price": 1}
    goods = [(InsuredParcel(number=n, **usual | each), ()) for n, each in enumerate(parcels, 1)]
    return proposal_from(book(plan), Declaration(module=module, **fields), goods)


def limits(*parcels, past=(), farm_granted=None, **fields):
    found = yield_limits(proposal(*parcels, **fields), Background(2025, {1: past}, {}, farm_granted))
    for limit in found:
        assert all(PHRASEBOOK.word(step).text for step in as_json(limit.steps))
    return found


def kg_ha(parcel, **fields):
    return next((limit.kg_ha for limit in limits(parcel, **fields)), None)


def season(year, kilos, crop="pear", **fields):
    exact = {
        name: Fraction(value) if name.endswith(("_kg", "_premium")) else value
        for name, value in fields.items()
    }
    return PastSeason(year, crop, Fraction(1), Fraction(kilos), **exact)


ANNEXES = [
    (FRUIT, {}, "2:0 3:3000 4:7000 5:13000 6,12:20000 13:14000"),
    (FRUIT, BIERZO | {"variety": "reina claudia VERDE"}, "3:0 4,6:4500 7,9:9000 10,20:13500 21:11000"),
    (FRUIT, BIERZO | {"variety": "Reina Claudia de Oullins"}, "3:0 4,6:5000 7,9:10000 10,20:15000 21:12000"),
    (
        FRUIT,
        BIERZO | {"crop": "apple", "variety": "Reineta blanca"},
        "3:0 4,6:6000 7,10:28000 11,20:38000 21,30:30000 31:15000",
    ),
    (FRUIT, BIERZO | {"crop": "apple"}, "3:0 4,6:14000 7,10:28000 11,20:38000 21,30:36000 31:20000"),
    (FRUIT, BIERZO | {"crop": "pear"}, "2:0 3:5000 4:18000 5,9:25500 10,30:35000 31:32000"),
    (FRUIT, CALATAYUD | {"crop": "apricot"}, "3:0 4,5:7500 6,7:9500 8,15:12500 16:10500"),
    (FRUIT, CALATAYUD, "3:0 4:2500 5:4500 6:6500 7:7500 8:10000 9,15:14000 16:12000"),
    (
        FRUIT,
        CALATAYUD | {"crop": "apple", "variety": "Reinetas"},
        "3:0 4,5:6500 6,16:18000 17,35:20000 36:18000",
    ),
    (FRUIT, CALATAYUD | {"crop": "apple"}, "2:0 3:6000 4,5:16000 6,16:27000 17,35:29000 36:20000"),
    (FRUIT, CALATAYUD | {"crop": "peach"}, "3:0 4,5:8000 6,7,8:12000 9,15:15000 16:12000"),
    (FRUIT, CALATAYUD | {"crop": "pear"}, "2:0 3:2000 4,5:9000 6,9:13500 10,20:18000 21,45:14000 46:12000"),
    (
        FRUIT,
        HELLIN | {"crop": "apricot", "variety": "Wondercot"},
        "1:0 2:5000 3:8000 4:13000 5:15000 6:16000 7,30:17000 31:16000",
    ),
    (
        FRUIT,
        NOROESTE | {"crop": "apricot", "variety": "Búlida"},
        "1:0 2:4000 3:7000 4:8000 5:9000 6:10000 7,30:11000 31:10000",
    ),
    (FRUIT, EARLY | {"province_id": 30}, "1:0 2:8000 3:15000 4:21000 5,15:24000 16:15000"),
    (FRUIT, EARLY | {"province_id": 46}, "1:0 2:8000 3:9000 4:11000 5,15:14000 16:9000"),
    (FRUIT, EARLY | HELLIN, "1:0 2:5000 3:10000 4:14000 5,15:15000 16:10000"),
    (OTHERS, {"crop": "kiwi", "province_id": 36}, "2:0 3:5000 4:10000 5:15000 6:20000"),
    (OTHERS, {"crop": "kiwi", "province_id": 31}, "2:0 3:4000 4:8000 5:12000 6:16000"),
    (OTHERS, {"crop": "kiwi", "province_id": 46}, "2:0 3:3750 4:7500 5:11250 6:15000"),
    (
        OTHERS,
        {"crop": "sloe", "province_id": 31, "variety": "CRPN nº 6"},
        "1:0 2:500 3:1950 4,5:3250 6,7:5200 8,16:6500 17,18:5200 19:3250",
    ),
    (
        OTHERS,
        {"crop": "sloe", "province_id": 31, "variety": "CRPN 16"},
        "1:0 2:450 3:1650 4,5:2750 6,7:4400 8,16:5500 17,18:4400 19:2750",
    ),
    (NUTS, {"crop": "almond"}, "3:0 4:25 5:50 6:75 7:100"),
    (NUTS, {"crop": "almond", "irrigated": True}, "2:0 3:25 4:50 5:75 6:100"),
]


@pytest.mark.parametrize(("plan", "parcel", "printed"), ANNEXES)
def test_each_scale_gives_its_printed_yield_at_both_ends_of_every_band(plan, parcel, printed):
    for ages, expected in (band.split(":") for band in printed.split()):
        for age in ages.split(","):
            assert kg_ha(parcel | {"age_years": int(age)}, plan=plan) == int(expected), age


def test_yield_is_free_without_frost_cover():
    pear = BIERZO | {"crop": "pear", "age_years": 10}
    assert kg_ha(pear, module="P", options={"frost": "excluded"}) is None
    assert kg_ha(pear, module="P", options={"frost": "covered"}) == 35000


def test_the_2018_limits_show_as_assumed():
    [found] = objections_to(limits(BIERZO | {"age_years": 10}, plan="fruit-2018", module="3"))
    assert found.basis == "assumed"


@pytest.mark.parametrize(
    ("area", "hives", "pollinators", "expected"),
    [
        *[("0.4999", None, True, 35000), ("0.5", 0, True, 31500), ("0.75", 1, True, 35000)],
        *[("0.7501", 1, True, 31500), ("1", 2, True, 35000), ("1.5", 2, True, 31500)],
        *[("1.5", 3, False, 28000), ("1.5", 2, False, 26250)],
    ],
)
def test_el_bierzo_loses_yield_without_pollinators_or_hives(area, hives, pollinators, expected):
    parcel = {"crop": "pear", "age_years": 10, "area_ha": Decimal(area), "hives": hives}
    assert kg_ha(BIERZO | parcel | {"has_pollinators": pollinators}) == expected


@pytest.mark.parametrize(("plums", "limited"), [(40000, False), (40001, True)])
def test_plums_are_limited_above_two_fifths_of_the_value_outside_level_4(plums, limited):
    others = {"crop": "peach", "insured_kg": 60000}, BIERZO | {"crop": "peach"}
    assert bool(limits({"age_years": 8, "insured_kg": plums}, *others)) is limited


def test_a_missing_age_is_asked_for():
    assert [each.field for each in objections_to(limits(BIERZO))] == ["age_years"]


@pytest.mark.parametrize(
    ("thousands", "expected"),
    [([2, 20, 21, 22, 25], 21000), ([10, 11, 12, 13, 34], 16000), ([2, 20, 21, 25], 17000), ([9], 35000)],
)
def test_five_seasons_take_the_higher_mean_and_fewer_the_plain_one(thousands, expected):
    past = [season(2024 - back, 1000 * kilos) for back, kilos in enumerate(thousands)]
    assert kg_ha(BIERZO | {"crop": "pear", "age_years": 20}, past=[*past, season(2019, 1)]) == expected


@pytest.mark.parametrize(
    ("lost", "type_", "expected"), [(12000, None, 15000), (11999, None, None), (0, 1, 15000)]
)
def test_frost_losses_or_a_high_loss_holder_select_a_parcel(lost, type_, expected):
    hit = season(2024, 20000, final_kg=6000, hail_loss_kg=2000, frost_loss_kg=lost, high_loss_type=type_)
    past = [season(2023, 20000, complementary_kg=2000), hit]
    assert kg_ha({"crop": "pear", "age_years": 20}, past=past) == expected


@pytest.mark.parametrize(
    ("crop", "province", "rises"),
    [
        *[("apricot", 25, [65, 35, 20, 10, 10, 0, 0]), ("apple", 25, [0, 40, 25, 15, 10, 10, 10])],
        *[("peach", 25, [100, 40, 20, 0, 0, 0, 0]), ("peach", 26, [60, 40, 20, 0, 0, 0, 0])],
        *[("pear", 25, [0, 40, 30, 20, 15, 10, 10]), ("plum", 25, [0, 70, 35, 30, 10, 0, 0])],
    ],
)
def test_young_trees_grow_by_every_step_of_age(crop, province, rises):
    past = [season(2023, 10000, crop), season(2024, 10000, crop)]
    for age, first, second in zip(range(4, 11), rises, [*rises[1:], 0], strict=True):
        parcel = {"crop": crop, "province_id": province, "age_years": age}
        assert 2 * kg_ha(parcel, past=past, high_loss_type=1) == (200 + first) * (100 + second)


def test_another_variety_or_planting_is_not_the_parcels_past():
    past = [season(2024, 100), season(2023, 100, variety="Ercolini"), season(2022, 100, age_years=3)]
    assert kg_ha(BIERZO | {"crop": "pear", "age_years": 20}, past=past) == 35000


@pytest.mark.parametrize(("province", "expected"), [(25, 19000), (26, 11000)])
def test_the_frost_of_plan_2021_is_excused_in_aragon_and_catalonia(province, expected):
    past = [season(2022, 20000, ceiling_kg=18000, final_kg=2000, frost_loss_kg=19000), season(2023, 20000)]
    assert kg_ha({"crop": "pear", "age_years": 20, "province_id": province}, past=past) == expected


def test_kiwi_is_corrected_in_proportion_over_the_farm():
    kiwi = {"crop": "kiwi", "province_id": 36, "age_years": 6}
    young = kiwi | {"age_years": 4, "insured_kg": 5000}
    assert not objections_to(limits(kiwi | {"insured_kg": 25000}, young, plan=OTHERS))
    found = limits(kiwi | {"insured_kg": 35000}, young, plan=OTHERS)
    assert [limit.allowed_kg for limit in found] == [26250, 3750]
    assert len(objections_to(found)) == 1


def test_what_a_young_almond_cannot_insure_does_not_pass_to_the_rest():
    parcels = [
        {"crop": "almond", "age_years": age, "insured_kg": kg} for age, kg in [(4, 900), (7, 1500), (9, 500)]
    ]
    farm = {"plan": NUTS, "assigned_yield": Decimal(800)}
    assert [limit.allowed_kg for limit in limits(*parcels, **farm)] == [200, 1200, 400]
    assert not objections_to(limits(*parcels, **farm, farm_granted=Fraction(1000)))


@pytest.mark.parametrize(
    ("paid", "cap"),
    [
        *[((250, 250), None), ((250, 251), 70), ((400, 400), 70), ((400, 401), 60)],
        *[((800, 800), 60), ((800, 801), 50), ((0, 9000), None)],
    ],
)
def test_the_rain_cap_needs_two_years_of_losses_and_follows_their_ratio(paid, cap):
    years = zip(range(2017, 2022), (9000, 0, 0, *paid), strict=True)
    past = [season(year, 1, rain_premium=100, rain_indemnity=Fraction(euros)) for year, euros in years]
    [parcel] = proposal({"crop": "table_grape"}, plan="grape-2022").parcels
    assert rain_cap(1, parcel.facts, Background(2022, {1: past})).value == cap


@pytest.mark.parametrize(("year", "expected"), [(2020, 2), (2019, None)])
def test_a_parcel_keeps_a_high_loss_type_for_five_plans(year, expected):
    [parcel] = proposal({}).parcels
    past = Background(2025, {1: [season(year, 1, high_loss_type=2)]})
    assert high_loss_type(1, parcel.facts, past).value == expected

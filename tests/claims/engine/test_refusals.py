"""A case that cannot be settled is refused with the field and the cause."""

import pytest

from claims.engine import read_case
from common.problems import Refused
from tests.support.cases import FRUIT, FRUIT_2018, GRAPE, NUTS, PERSIMMON, case, damage, net, parcel, problems

DAY = "2025-07-05"
GUARANTEED = {"guaranteed_pct": 70}


def fruit(*damages, **fields):
    return case(FRUIT, "P", parcel(*damages, **fields))


def crops(plan, module, *names, **fields):
    return case(plan, module, *(parcel(crop=name) for name in names), **fields)


def complementary(plan, module, crop, **fields):
    return case(
        plan, module, parcel(crop=crop, complementary_kg=1000), complementary_from="2012-01-01", **fields
    )


REFUSALS = {
    "negative damage": (fruit(damage("hail", DAY, -1)), "parcels[0].damages[0].pct", "menor que 0"),
    "damage beyond its area": (
        fruit(damage("hail", DAY, "25.01", affected_area_ha="0.5")),
        "parcela A",
        "no cabe en la superficie afectada",
    ),
    "area beyond the parcel": (
        fruit(damage("hail", DAY, 5, affected_area_ha=3)),
        "parcela A",
        "supera la de la parcela",
    ),
    "over 100 with an uncovered damage": (
        fruit(damage("hail", DAY, 60), damage("drought", DAY, 41)),
        "parcela A",
        "producción suman el 101",
    ),
    "over 100 in the plantation": (
        fruit(*[damage("hail", DAY, 51, guarantee="plantation")] * 2),
        "parcela A",
        "plantación suman el 102",
    ),
    "neither pct nor measure": (fruit(damage("hail", DAY)), "parcels[0].damages[0]", "solo uno de los dos"),
    "no bunches": (
        fruit(damage("hail", DAY, measure={"phase": "before-set", "bunches": []})),
        "parcels[0].damages[0].measure.bunches",
        "algún elemento",
    ),
    "unknown field": (fruit(colour="red"), "parcels[0].colour", "campo desconocido"),
    "unknown crop": (fruit(crop="almond"), "parcela A, crop", "admite: apricot, plum"),
    "unknown province": (fruit(province=53), "parcels[0].province", "mayor que 52"),
    "unknown risk": (fruit(damage("locusts", DAY, 5)), "parcels[0].damages[0].risk", "'hail'"),
    "unknown module": (case(FRUIT, "3M", parcel()), "module", "admite: 1, 2, P, PM"),
    "impossible date": (fruit(damage("hail", "2025-02-30", 5)), "parcels[0].damages[0].date", "fecha válida"),
    "inexact number": (fruit(price=0.1), "parcels[0].price", "se espera un número"),
    "no parcels": (case(FRUIT, "P"), "parcels", "algún elemento"),
    "repeated parcel": (case(FRUIT, "P", parcel(), parcel(id="A")), "parcels", "repetido"),
    "option not offered": (
        case(FRUIT, "1", parcel(), options={"hail": "damage-10"}),
        "hail",
        "no ofrece esta elección",
    ),
    "option not offered to the crop": (
        case(NUTS, "1", parcel(), options=GUARANTEED),
        "guaranteed_pct",
        "no ofrece esta elección",
    ),
    "option missing": (case(FRUIT, "P", parcel(), options={"frost": None}), "frost", "pide elegir"),
    "choice of another module": (
        case(GRAPE, "3", parcel(), options={"frost": "covered"}),
        "frost",
        "(absolute-20)",
    ),
    "complementary without frost": (
        complementary(FRUIT, "P", "pear", options={"frost": "excluded"}),
        "complementary_from",
        "no admiten",
    ),
    "complementary in grape": (complementary(GRAPE, "1", "table_grape"), "complementary_from", "no admiten"),
    "complementary for walnut": (complementary(NUTS, "2", "walnut"), "complementary_from", "no admiten"),
    "complementary for almond in P": (complementary(NUTS, "P", "almond"), "complementary_from", "no admiten"),
    "complementary for kiwi in P": (
        complementary(PERSIMMON, "P", "kiwi"),
        "complementary_from",
        "no admiten",
    ),
    "complementary without a date": (fruit(complementary_kg=1000), "complementary_from", "fecha de efecto"),
    "two species in fruit P": (crops(FRUIT, "P", "apple", "pear"), "crop", "clases distintas"),
    "two species in 2018 P": (crops(FRUIT_2018, "P", "apricot", "plum"), "crop", "clases distintas"),
    "two nuts in P": (crops(NUTS, "P", "walnut", "pecan"), "crop", "clases distintas"),
    "almond with hazelnut": (
        crops(NUTS, "1", "almond", "hazelnut", options=GUARANTEED),
        "crop",
        "clases distintas",
    ),
    "kiwi with loquat": (crops(PERSIMMON, "2", "kiwi", "loquat"), "crop", "clases distintas"),
    "grape without an end": (
        case(GRAPE, "1", parcel(cover_until=None)),
        "parcela A, cover_until",
        "final de garantías",
    ),
    "persimmon without an end": (
        case(PERSIMMON, "1", parcel(cover_until=None)),
        "parcela A, cover_until",
        "final de garantías",
    ),
    "bonus table without a bonus": (
        case(FRUIT, "1", parcel(), options={"farm_deductible": "bonus"}),
        "parcela A",
        "bonificación",
    ),
    "bonus table with a surcharge": (
        case(FRUIT_2018, "2", parcel(), options={"farm_deductible": "bonus"}, holder={"bonus_pct": 5}),
        "parcela A",
        "bonificación",
    ),
    "type 3 in module 1": (case(FRUIT, "1", parcel(), holder={"high_loss_type": 3}), "parcela A", "tipo 3"),
    "type 3 in module 2": (case(FRUIT, "2", parcel(), holder={"high_loss_type": 3}), "parcela A", "tipo 3"),
    "PM outside Murcia": (
        case(FRUIT, "PM", parcel(province=30, comarca=4), parcel()),
        "parcela B",
        "Murcia (6ª)",
    ),
}


@pytest.mark.parametrize(("data", "field", "cause"), REFUSALS.values(), ids=REFUSALS)
def test_a_refusal_names_its_field_and_cause(data, field, cause):
    (problem,) = problems(data)
    assert problem.field == field
    assert cause in problem.message


@pytest.mark.parametrize(
    "data",
    [
        crops(FRUIT, "P", "apple", "cider_apple"),
        crops(FRUIT, "P", "peach", "nectarine", "flat_peach", "flat_nectarine"),
        crops(NUTS, "2", "carob", "walnut", "pecan", "pistachio"),
        crops(PERSIMMON, "P", "early_fig", "fig"),
        complementary(PERSIMMON, "P", "persimmon"),
        case(FRUIT, "P", parcel(), holder={"high_loss_type": 3}),
    ],
)
def test_the_neighbours_of_a_refusal_are_accepted(data):
    assert net(data) == "0.00"


def test_production_and_plantation_each_have_their_own_100():
    # 90 % and 80 % of 20,000
    assert (
        net(fruit(damage("hail", DAY, 100), damage("hail", DAY, 100, guarantee="plantation"))) == "34000.00"
    )


def test_every_faulty_parcel_is_reported_at_once():
    too_much = parcel(damage("hail", DAY, 60), damage("wind", DAY, 60))
    refused = problems(case(FRUIT, "P", too_much, parcel(), too_much))
    assert [problem.field for problem in refused] == ["parcela A", "parcela C"]


@pytest.mark.parametrize("module", ["1", "P"])
@pytest.mark.parametrize(
    "nothing", [{"insured_kg": 0}, {"expected_kg": 0}, {"insured_kg": None, "seedlings": 0}]
)
def test_a_parcel_with_nothing_on_it_settles_to_zero(module, nothing):
    losses = damage("hail", DAY, 50, compensation=100), damage("hail", DAY, 50, guarantee="plantation")
    assert net(case(FRUIT, module, parcel(*losses, **nothing))) == "0.00"


@pytest.mark.parametrize("data", [None, [], "case", 7])
def test_anything_but_an_object_is_refused(data):
    with pytest.raises(Refused, match="se espera un objeto"):
        read_case(data)

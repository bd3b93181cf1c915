"""What the phone works out by itself, against the conditions and the adjusting norms."""

import json
import re
from datetime import date
from fractions import Fraction

import pytest

from claims.fieldwork.actas import rehearse_inspection
from claims.fieldwork.phone.rules import rules_of
from claims.fieldwork.sections import Group, text_input
from claims.fieldwork.visit import Kind, Visit
from common.problems import Refused
from policies.models import Installation, InsuredParcel
from tests.support import cases
from tests.support.cases import FRUIT, GRAPE, PLANS, rulebook
from tests.support.field import assigned_claim, file_acta, typed_pct
from tests.support.phone_checks import SCRIPTS, first_faults, opened, outcome, phone_checks
from tests.support.records import make_declaration, make_parcel

MODULES = (
    "checks",
    "assessment",
    "entries",
    "fields",
    "fractions",
    "measures",
    "notation",
    "rules",
    "samples",
)


@pytest.fixture(scope="module")
def on_phone():
    with phone_checks() as run:
        yield run


def percentages(answer):
    return {result["guarantee"]: result["pct"] for result in answer["results"]}


def counted(guarantee, method, **measure):
    typed = {f"{guarantee}.measure.{name.replace('__', '.')}": value for name, value in measure.items()}
    return {f"{guarantee}.method": method, **typed}


def test_counts_give_what_the_conditions_say(claim, on_phone):
    def fruit(**groups):
        return counted("production", "groups", **{f"groups__{name}": count for name, count in groups.items()})

    vines = make_declaration(GRAPE, cover_from=date(2022, 2, 1), options={"hail": "damage-10"})
    place = {"province_id": 30, "comarca": 4, "cover_until": date(2022, 9, 30)}
    vineyard = make_parcel(vines, crop="table_grape", training="trellis", **place)
    peach, grape = opened(claim)[1], opened(assigned_claim(claim.adjuster, vineyard, on=date(2022, 8, 10)))[1]
    trees = {"plantation.method": "trees", "plantation.trees.sound": "70", "plantation.trees.dead": "30"}
    by_hand = [
        # Annex VII.1.2: 5 + 10 = 15 %, with 70 % of the fruit hit: 15 × (1 + (70 ÷ 15 − 1.5) × 0.2).
        (peach, fruit(A="30", B="50", C="20"), "24.5"),
        # The norm: 80 % of hail counts as 2 × 80 − 70.
        (peach, fruit(A="20", D="80"), "90"),
        (peach, fruit(A="2", D="1"), "100/3"),
        # Half of the parcel lost 50 %.
        (peach, fruit(C="0", A="5", D="5") | {"production.affected_area_ha": "1"}, "25"),
        (peach, {"production.method": "final_kg", "production.final_kg": "30.000"}, "25"),
        # Annex VII.2.1: 30 % of dead trees, all over the parcel, × 1.5.
        (peach, trees | {"plantation.measure.spread": True}, "45"),
        # Annex IV.1.2: a bunch that lost 20 % counts 46 %, × 1.1 for its 120 berries.
        (
            grape,
            counted("production", "bunches", phase="after-veraison", bunches="20", berries="120"),
            "50.6",
        ),
    ]
    found = on_phone([(page, "parcels.1", values) for page, values, _pct in by_hand])
    assert [[*percentages(answer).values()] for answer in found] == [[pct] for *_asked, pct in by_hand]
    assert found[2]["results"][0]["text"] == "Producción: 33,3333\xa0%"
    # 15 vines on a trellis, and 5 for the second hectare.
    assert found[-1]["sample"]["text"] == "Racimos anotados: 1. Muestra mínima: 20 cepas."


def test_the_minimum_sample_follows_the_kilos_typed(claim, on_phone):
    page, count = opened(claim)[1], counted("production", "groups", groups__A="90", groups__B="7")
    kilos = [{}, {"expected_kg": "20.000"}, {"expected_kg": "20.000,01"}, {"expected_kg": "110.001"}]
    *found, typed = on_phone(
        [*((page, "parcels.1", count | kg) for kg in kilos), (page, "parcels.1", typed_pct("250"))]
    )
    assert [it["sample"]["least"] for it in found] == [320, 240, 320, 550 + 2 * 45]
    assert found[1]["sample"] == {
        "counted": 97,
        "least": 240,
        "text": "Frutos contados: 97. Muestra mínima: 240 frutos de 3 árboles.",
    }
    assert typed["sample"] == {"least": 320, "text": "Muestra mínima: 320 frutos de 3 árboles."}


def test_stages_must_come_in_order_and_before_the_harvest(claim, on_phone):
    page = opened(claim)[1]
    dates = [
        {"stages.bud": "10/03/2025", "stages.fruit_size": "09/03/2025"},
        {"stages.thinning": "02/08/2025", "harvested_on": "01/08/2025"},
        {"stages.bud": "10/03/2025", "stages.fruit_size": "10/03/2025", "harvested_on": "10/03/2025"},
    ]
    found = on_phone([(page, "parcels.2", values) for values in dates])
    assert [[*first_faults(it["problems"])] for it in found] == [
        ["parcels.2.stages.fruit_size"],
        ["parcels.2.stages.thinning"],
        [],
    ]


def test_an_unsent_acta_of_another_claim_counts_as_it_will_on_the_server(claim, on_phone):
    earlier = assigned_claim(claim.adjuster, claim.parcels.get(), on=date(2025, 6, 1))
    page, first = opened(claim)[1], typed_pct("40")
    half = counted("production", "groups", groups__A="5", groups__D="5")
    final = {"production.method": "final_kg", "production.final_kg": "20.000"}
    others = [{"claim": earlier.pk, "values": first}]
    *found, too_much, newer = on_phone(
        [
            *((page, "parcels.1", values, others) for values in (half, final, typed_pct("61"))),
            (page, "parcels.1", half, [{"claim": earlier.pk + 1, "values": first}]),
        ]
    )
    # Half of the 60 % that was left; and 24,000 kg were left, of 40,000.
    assert [percentages(answer) for answer in found] == [{"production": "30"}, {"production": "10"}]
    assert "suman el 101" in too_much["problems"][0]["message"]
    assert outcome(newer) == ({}, {})
    file_acta(earlier, {"1": first})
    assert [rehearsed(claim, values) for values in (half, final)] == [percentages(it) for it in found]


def rehearsed(claim, values):
    data = {"kind": "final", "inspected_on": "20/07/2025", "parcels": {"1": values}}
    content = rehearse_inspection(claim=claim, by=claim.adjuster, seen=opened(claim)[0].seen, data=data)
    return {it["guarantee"]: it["result"]["pct"] for it in content["parcels"][0]["damages"]}


def test_an_early_loss_is_restated_by_a_ceiling_that_is_not_stored(phone, on_phone):
    declaration = make_declaration(module="2", options=cases.case(FRUIT, "2")["options"])
    parcel = make_parcel(
        declaration, province_id=24, comarca=1, crop="pear", variety="Conferencia", age_years=12
    )
    claim = assigned_claim(phone.user, parcel, on=date(2025, 4, 20))
    values = typed_pct("80") | {"expected_kg": "200.000", "stages.thinning": "20/05/2025"}
    [answer] = on_phone([(opened(claim)[1], "parcels.1", values)])
    assert percentages(answer) == rehearsed(claim, values)
    assert Fraction(percentages(answer)["production"]) < 80


def test_pruning_needs_the_parcels_training(phone, on_phone):
    vines = make_declaration(
        GRAPE,
        cover_from=date(2022, 2, 1),
        options={"hail": "damage-10", "frost": "covered", "rain": "covered"},
    )
    parcel = make_parcel(vines, crop="table_grape", province_id=30, comarca=4, cover_until=date(2022, 9, 30))
    claim = assigned_claim(phone.user, parcel, on=date(2022, 5, 10))
    values = typed_pct("80") | {
        "production.pruning.date": "12/05/2022",
        "production.pruning.quantity_pct": "80",
    }
    [answer] = on_phone([(opened(claim)[1], "parcels.1", values)])
    assert first_faults(answer["problems"]) == {
        "parcels.1.production.pruning.date": "Los gastos de poda dependen de la conducción."
    }
    with pytest.raises(Refused, match="conducción"):
        rehearsed(claim, values)


def test_an_installations_exclusion_must_fit_its_crop(claim, on_phone):
    Installation.objects.create(
        parcel=claim.parcels.get(), number=1, kind="hail_net", capital=900, age_years=3
    )
    values = {"replacement_value": "900", "exclusion": "split_stone"}
    [answer] = on_phone([(opened(claim)[1], "installations.1-1", values)])
    assert [*first_faults(answer["problems"])] == ["installations.1-1.exclusion"]
    with pytest.raises(Refused, match="split_stone"):
        file_acta(claim, installations={"1-1": values})


def test_a_fact_learnt_in_the_field_chooses_the_rows(phone, on_phone):
    pears = make_parcel(make_declaration(), crop="pear", destination="high")
    visit = Visit(assigned_claim(phone.user, pears), Kind.FINAL)
    visit.forms[visit.parts["parcels.1"].form].append(Group("", {"policy.variety": text_input("")}))
    page, count = {"rules": rules_of(visit)}, counted("production", "groups", groups__A="9", groups__C="1")
    found = on_phone(
        [(page, "parcels.1", count | {"policy.variety": name}) for name in ("Ercolini", "Red-Bartlett")]
    )
    # Chapter I: a Bartlett pear goes to industry, where group C loses half and not all.
    assert [percentages(answer) for answer in found] == [{"production": "10"}, {"production": "5"}]


def test_the_form_says_what_each_group_means_and_loses(claim):
    visit = Visit(claim, Kind.FINAL)
    fields = {
        name: it for group in visit.forms[visit.parts["parcels.1"].form] for name, it in group.inputs.items()
    }
    assert fields["production.measure.groups.B"].help_text == "Lesiones de hasta 0,2 cm². Pierde el 10\xa0%."
    assert fields["production.measure.groups.C"].help_text.endswith(
        "Pierde el 50\xa0%. Con destino «Fresco de calidad alta», el 100\xa0%."
    )


def test_parcels_share_their_rules(claim, django_assert_max_num_queries):
    one = len(json.dumps(opened(claim)[1]))
    parcel = claim.parcels.get()
    same = {
        name: getattr(parcel, name) for name in ("declaration", "province_id", "comarca", "crop", "price")
    }
    more = [InsuredParcel(number=n, area_ha=n, insured_kg=20000 * n, **same) for n in range(3, 53)]
    claim.parcels.add(*InsuredParcel.objects.bulk_create(more))
    with django_assert_max_num_queries(40):
        many = len(json.dumps(opened(claim)[1]))
    assert many - one < 50 * 350


def test_the_phone_names_no_plan_or_crop():
    names = {
        *PLANS,
        *(name for plan in PLANS for pair in rulebook(plan).names("crops").items() for name in pair),
    }
    named = re.compile(rf"\b({'|'.join(map(re.escape, names))})\b", re.IGNORECASE)
    assert not [
        found for name in MODULES for found in named.findall((SCRIPTS / f"{name}.js").read_text("utf-8"))
    ]

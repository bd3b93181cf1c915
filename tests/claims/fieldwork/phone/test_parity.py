"""The phone and the server give the same percentages, and refuse the same fields in the same words."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from itertools import cycle, product
from random import Random

import pytest

from claims.cases.stored import case_of
from claims.fieldwork import figures
from claims.fieldwork.damage_inputs import Method
from claims.fieldwork.entries import CROP_GUARANTEES, read_heading, read_parts
from claims.fieldwork.phone.rules import rules_of
from claims.fieldwork.visit import Kind, Visit
from claims.models import Claim, Damage
from claims.models.appraisals import figure_names
from common.exact import exact_text
from common.problems import Refused
from policies.models import Installation
from tariffs.rulebook.vocabulary import Risk
from tests.support import cases
from tests.support.cases import FRUIT, FRUIT_2018, GRAPE, NUTS, PERSIMMON, PLANS, on, rulebook
from tests.support.field import assigned_claim, typed_pct
from tests.support.phone_checks import first_faults, opened, outcome, phone_checks
from tests.support.phone_counts import MISTYPED_DAYS, MISTYPED_NUMBERS, answers
from tests.support.records import make_damage, make_declaration, make_parcel

DAMAGE_FIELDS = figure_names(Damage)
APPRAISED = ("expected_kg", "harvested_on", "stages", "work")
FRUIT_VARIANTS = (
    {"destination": "high"},
    {"crop": "nectarine", "destination": "high", "variety_group": 1},
    {"crop": "pear", "destination": "high", "variety": "Williams"},
    {"crop": "apricot", "destination": "industry"},
    {"ceiling_kg": 25000},
    {"ceiling_kg": 25000, "complementary_kg": 5000, "crop": "plum"},
)
VARIANTS = {
    FRUIT: FRUIT_VARIANTS,
    FRUIT_2018: FRUIT_VARIANTS,
    GRAPE: ({"variety": "albillo"}, {"variety": "italia", "training": "pergola", "area_ha": Decimal("2.5")}),
    NUTS: ({"crop": "almond", "irrigated": True}, {"crop": "hazelnut", "irrigated": True}),
    PERSIMMON: ({"destination": "high"},),
}
EVERYWHERE = {Method.TYPED, Method.FINAL, Method.TREES, Method.TREE_SHARES}
METHODS = {
    FRUIT: EVERYWHERE | {Method.FRUIT, Method.NEXT_CROP},
    FRUIT_2018: EVERYWHERE | {Method.FRUIT, Method.NEXT_CROP},
    GRAPE: EVERYWHERE | {Method.BUNCHES, Method.NEXT_CROP},
    NUTS: EVERYWHERE | {Method.NEXT_CROP},
    PERSIMMON: EVERYWHERE | {Method.FRUIT},
}
ROUNDS = {Method.FRUIT: 5, Method.BUNCHES: 16, Method.FINAL: 3, Method.NEXT_CROP: 5}
# The engine's steps on the way to a percentage.
RULES = {
    *("no_quality", "quality_increment", "severe_damage", "sample_factor", "berry_factor", "trees_uprooted"),
    *("trees_dead_and_pruned", "next_crop", "next_crop_without_effects", "of_whole_parcel", "cut_to_rest"),
    *("restated", "excluded", "before_start", "after_harvest", "notice_forfeits"),
}


@pytest.fixture(scope="module")
def on_phone():
    with phone_checks() as run:
        yield run


def as_data(path, values):
    name, _dot, key = path.partition(".")
    return {name: {key: values} if key else values}


def faults_of(refusal):
    return first_faults([{"field": it.field, "message": it.message} for it in refusal.problems])


def on_server(visit, stored, path, values, monkeypatch):
    """The acta's own reading and the engine, on the case that storing the entry would give."""
    claim, record = visit.claim, visit.parts[path].record
    try:
        entries = read_parts(visit, as_data(path, values))
        entry, parcel = entries[path], stored["parcels"][record.number - 1]
        loss = {"risk": claim.risk, "date": claim.occurred_on, "notified_on": claim.notified_on}
        damages = [
            {name: value for name, value in entry[guarantee].items() if name in DAMAGE_FIELDS}
            | {"guarantee": guarantee, **loss}
            for guarantee in CROP_GUARANTEES
            if guarantee in entry
        ]
        parcel = parcel | {name: entry[name] for name in APPRAISED if name in entry}
        parcel["damages"] = parcel.get("damages", []) + damages
        monkeypatch.setattr(figures, "case_of", lambda declaration: stored | {"parcels": [parcel]})
        report = figures._reports(visit, entries)[path]
    except Refused as refusal:
        return faults_of(refusal), {}, []
    own = [it for it in report.damages if (it.risk, it.date) == (claim.risk, claim.occurred_on)]
    rules = [step.rule for it in own for step in it.steps]
    return {}, {it.guarantee.value: (exact_text(it.pct), it.covered) for it in own}, rules


def farm(plan):
    """Every crop, and whatever else the plan's rows tell apart. Some parcels have other claims' damages."""
    data = cases.case(plan, "2", {})
    usual = {name: value for name, value in data["parcels"][0].items() if name != "id"}
    usual |= {"province_id": usual.pop("province"), "training": "trellis"}
    dates = {"cover_from": data["cover_from"], "complementary_from": on(plan, "03-01")}
    declaration = make_declaration(plan, module="2", options=data["options"], **dates)
    kinds = [{"crop": crop} for crop in rulebook(plan).names("crops")]
    kinds += [*VARIANTS[plan], {"insured_kg": None, "seedlings": 900}]
    parcels = [make_parcel(declaration, **usual | kind) for kind in kinds]
    early, late = ({"risk": "hail", "on": on(plan, day)} for day in ("04-02", "09-20"))
    counted = {"phase": "before-set", "bunches": [20]} if plan == GRAPE else {"groups": {"A": 6, "C": 1}}
    for parcel in parcels[1:-1:3]:
        make_damage(parcel, Decimal("20.5"), quality_pct=4, **early)
        make_damage(parcel, 30, guarantee="plantation", **early)
    for parcel in parcels[-2::-6]:
        make_damage(parcel, **late, **({"pct": 25} if plan == NUTS else {"pct": None, "measure": counted}))
    return parcels


def visits_of(plan, adjuster):
    """Hail on every parcel, and then each other risk on the next few."""
    parcels = farm(plan)
    turns, days = cycle(reversed(parcels)), cycle(["04-20", "07-20", "05-10", "08-05"])
    struck = [(Risk.HAIL, "07-20", parcels), (Risk.HAIL, "05-10", parcels[-3:] + parcels[4:5])]
    if plan == GRAPE:
        struck += [(Risk.HAIL, day, parcels) for day in ("06-10", "08-10", "08-20")]
    struck += [(risk, next(days), {next(turns) for _ in range(3)}) for risk in Risk if risk is not Risk.HAIL]
    stored = case_of(parcels[0].declaration)
    stored["parcels"].sort(key=lambda parcel: int(parcel["id"]))
    claim = assigned_claim(adjuster, *parcels)
    for risk, day, notified in struck:
        day = date.fromisoformat(on(plan, day))
        Claim.objects.filter(pk=claim.pk).update(risk=risk, occurred_on=day, notified_on=day + timedelta(21))
        claim.parcels.set(notified)
        visit = Visit(Claim.objects.get(pk=claim.pk), Kind.FINAL)
        # The rules of the other parcels would take most of the test's time.
        tried = {*notified, parcels[0]} if risk is Risk.HAIL else notified
        visit.parts = {path: part for path, part in visit.parts.items() if part.record in tried}
        visit.forms = {part.form: visit.forms[part.form] for part in visit.parts.values()}
        yield visit, {"rules": rules_of(visit)}, stored


def methods_of(groups):
    switches = {name: field for group in groups for name, field in group.inputs.items() if ".method" in name}
    return [{name: code} for name, field in switches.items() for code, _label in field.choices if code]


def test_the_phone_and_the_server_agree_on_thousands_of_counts(phone, on_phone, monkeypatch):
    random, asked, expected, reached, seen = Random(16), [], [], Counter(), set()
    for plan in PLANS:
        for visit, page, stored in visits_of(plan, phone.user):
            for path, part in visit.parts.items():
                groups = visit.forms[part.form]
                methods = methods_of(groups)
                for method in methods or [{}]:
                    for _ in range(max((ROUNDS.get(code, 1) for code in method.values()), default=2)):
                        chosen = (random.choice(methods) if method and random.random() < 0.2 else {}) | method
                        values = answers(random, groups, visit.claim.occurred_on, chosen)
                        faults, results, rules = on_server(visit, stored, path, values, monkeypatch)
                        asked.append((page, path, values))
                        expected.append((faults, results))
                        if results:
                            reached.update((plan, code) for code in method.values())
                            seen |= {(plan, part.record.crop), (plan, visit.claim.risk), *rules}

    for (_page, path, values), server, answer in zip(asked, expected, on_phone(asked), strict=True):
        assert outcome(answer) == server, (path, values)
    assert set(reached) == {(plan, method) for plan in PLANS for method in METHODS[plan]}
    assert min(reached.values()) >= 20, reached
    assert not {(plan, it) for plan in PLANS for it in (*Risk, *rulebook(plan).names("crops"))} - seen
    assert not RULES - seen
    assert reached.total() > 2000
    assert sum(bool(faults) for faults, _results in expected) > 500


def test_every_other_form_is_read_and_refused_as_on_the_server(claim, on_phone):
    parcel = claim.parcels.get()
    Installation.objects.create(parcel=parcel, number=1, kind="hail_net", capital=12500, age_years=3)
    random, asked, expected = Random(16), [], []
    final, immediate = opened(claim), opened(claim, Kind.IMMEDIATE)

    def ask(visit, page, path, values):
        # Whether an exclusion fits the crop is for the engine to say.
        values.pop("exclusion", None)
        asked.append((page, path, values))
        try:
            if path:
                read_parts(visit, as_data(path, values))
            else:
                read_heading(visit, values, signed="outcome" in values)
            expected.append({})
        except Refused as refusal:
            expected.append(faults_of(refusal))

    for (visit, page), path in ((immediate, "parcels.1"), *product([final], [*final[0].parts][2:])):
        for _ in range(60):
            ask(
                visit, page, path, answers(random, visit.forms[visit.parts[path].form], claim.occurred_on, {})
            )
    for text in MISTYPED_NUMBERS:
        ask(*final, "parcels.1", typed_pct(text) | {"expected_kg": text})
        ask(*final, "installations.1-1", {"replacement_value": text, "cover_life_months": text})
    for text in (*MISTYPED_DAYS, "04/07/2025", "05/07/2025", "5/7/25"):
        ask(*final, "parcels.2", {"harvested_on": text})
        ask(*final, "", {"inspected_on": text})
    for values in ({}, {"production.method": "guess"}, typed_pct("5") | {"remarks": "\0", "colour": "red"}):
        ask(*final, "parcels.1", values)
    ask(*final, "parcels.9", {})
    for answer, remarks in product(("agreed", "disagreed", "refused", "maybe"), ("🍑" * 2000, "x" * 2001)):
        ask(
            *final,
            "",
            {"inspected_on": "20/07/2025", "outcome": answer, "signer_name": " ", "remarks": remarks},
        )

    for (_page, path, values), server, answer in zip(asked, expected, on_phone(asked), strict=True):
        assert first_faults(answer["problems"] if path else answer) == server, (path, values)
    assert 100 < sum(map(bool, expected)) < len(expected) - 100

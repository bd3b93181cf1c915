"""Hypothesis strategies for cases of every shipped plan. Codes and choices come from its own tables."""

from copy import deepcopy
from datetime import date, timedelta
from decimal import Decimal
from functools import cache

from hypothesis import strategies as st

from tariffs.rulebook.eligibility import offered_choices
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import BunchPhase, GrowthStage, Risk, Training
from tests.support.cases import PLANS, on, rulebook

_PLACES = ((30, 4), (30, 2), (25, 9), (46, 8))
_PERCENT = st.integers(0, 100)
_EUROS = st.sampled_from([0, 0, 0, 250, 90000])
_KILOS = st.sampled_from([40000, 25000, 7001, 900000, 0])
_RARELY = st.sampled_from([False] * 7 + [True])
_ZONES = st.sampled_from(["I", "II", "III"])
_CEILING_KG, _RAIN_CAP_PCT = st.just(25000), st.just(50)
_RISKS = st.sampled_from(["hail", "hail", "hail", "frost", "frost", *map(str, Risk)])


# Hypothesis validates each new strategy, which takes longer than drawing from it.
@cache
def _days(plan):
    first = date.fromisoformat(on(plan, "01-20"))
    return st.sampled_from([str(first + timedelta(days)) for days in (160, 140, 200, 120, 60, 240, 0, 380)])


@cache
def _stages(plan):
    return st.dictionaries(st.sampled_from(GrowthStage), _days(plan), max_size=2)


@cache
def _some(**fields):
    return st.fixed_dictionaries({}, optional=fields)


@st.composite
def cases(draw):
    """A case that its plan admits."""
    plan = draw(st.sampled_from(PLANS))
    book = rulebook(plan)
    module = draw(st.sampled_from(list(book.names("modules"))))
    crop = draw(st.sampled_from(list(book.names("crops"))))
    offered = offered_choices(Situation(book, module=module, crop=crop))
    options = {str(option): draw(st.sampled_from(choices)) for option, choices in offered.items()}
    chosen = Situation(
        book, module=module, **{f"{option}_option": choice for option, choice in options.items()}
    )
    its_class = chosen.find("classes", crop=crop)
    crops = [
        other
        for other in book.names("crops")
        if chosen.find("classes", crop=other)["crop_class"] == its_class["crop_class"]
    ]
    complementary = its_class["complementary"] and draw(st.booleans())
    places = _PLACES[:2] if module == "PM" else _PLACES
    parcels = [
        draw(_parcel(plan, f"P{n}", crops, places, complementary)) for n in range(draw(st.integers(1, 4)))
    ]
    holder = draw(_some(high_loss_type=st.integers(1, 2), low_loss=st.booleans(), renewal=st.booleans()))
    findings = draw(
        _some(
            uninsured_producing_ha=st.integers(0, 2),
            misstated_real_area_ha=st.integers(1, 20),
            inspection_refused=_RARELY,
        )
    )
    if draw(_RARELY):
        findings |= {"premium_paid": draw(st.integers(0, 120)), "premium_due": 100}
    return {
        "id": "generated",
        "plan": plan,
        "module": module,
        "options": options,
        "cover_from": on(plan, "01-25"),
        "complementary_from": on(plan, "06-01") if complementary else None,
        "holder": holder | {"bonus_pct": -10},
        "findings": findings,
        "parcels": parcels,
    }


@st.composite
def _parcel(draw, plan, name, crops, places, complementary):
    book = rulebook(plan)
    province, comarca = draw(st.sampled_from(places))
    area = draw(st.sampled_from([4, 8, 1]))
    fields = {"id": name, "province": province, "comarca": comarca, "crop": draw(st.sampled_from(crops))}
    fields |= {
        "area_ha": area,
        "price": draw(st.sampled_from(["0.50", "1.37"])),
        "cover_until": on(plan, "10-31"),
    }
    fields |= {
        "sigpac_missing": draw(_RARELY),
        "samples_missing": draw(_RARELY),
        "training": draw(st.sampled_from(Training)),
    }
    if draw(_RARELY):
        fields["seedlings"] = draw(st.sampled_from([900, 0]))
    else:
        fields |= {"insured_kg": draw(_KILOS), "complementary_kg": draw(_KILOS) if complementary else 0}
        fields |= draw(_some(expected_kg=_KILOS, ceiling_kg=_CEILING_KG))
    fields |= draw(_some(zone=_ZONES, stages=_stages(plan), husbandry_pct=_PERCENT))
    if book["caps"].branches.get("rain"):
        fields |= draw(_some(rain_cap_pct=_RAIN_CAP_PCT))
    fields["damages"] = draw(_damages(plan, area))
    if draw(_RARELY):
        fields["installations"] = [draw(_installation(plan, name))]
    return fields


@st.composite
def _damages(draw, plan, area):
    """Percentages that fit their areas and add up to 100 at most, then perhaps a measured damage."""
    damages, left = [], {"production": 100, "plantation": 100}
    for _ in range(draw(st.integers(0, 4))):
        guarantee = "plantation" if draw(_RARELY) else "production"
        quarters = draw(st.sampled_from([4, 4, 2, 1]))
        pct = min(draw(st.sampled_from([45, 25, 11, 70, 100, 10, 3, 0])), 25 * quarters, left[guarantee])
        left[guarantee] -= pct
        loss = {"risk": draw(_RISKS), "date": draw(_days(plan)), "guarantee": guarantee, "pct": pct}
        loss |= {
            "affected_area_ha": Decimal(area * quarters) / 4,
            "compensation": draw(_EUROS),
            "deduction": draw(_EUROS),
        }
        if draw(_RARELY):
            loss["pruning"] = {"date": loss["date"], "quantity_pct": 90}
        damages.append(loss)
    measures = _measures(plan)
    if measures and draw(st.booleans()):
        latest = max((loss["date"] for loss in damages), default=on(plan, "07-05"))
        damages.append({"risk": draw(_RISKS), "date": latest, "measure": draw(st.one_of(measures))})
    return damages


@cache
def _measures(plan):
    groups = st.dictionaries(st.sampled_from("ABCD"), st.integers(1, 50), min_size=1)
    by_table = {
        "fruit_samples": {"groups": groups, "quantity_pct": _PERCENT},
        "bunch_tables": {
            "phase": st.sampled_from(BunchPhase),
            "bunches": st.lists(_PERCENT, min_size=1, max_size=3),
        },
    }
    return [st.fixed_dictionaries(fields) for table, fields in by_table.items() if rulebook(plan)[table].rows]


@cache
def _installation(plan, parcel):
    costs = {cost: st.sampled_from([3000, 100, 0, 90000]) for cost in ("salvage", "debris", "other_cost")}
    loss = {
        "risk": _RISKS,
        "date": _days(plan),
        "structural": st.booleans(),
        "rebuilt": st.booleans(),
        **costs,
    }
    return st.fixed_dictionaries(
        {
            "id": st.just(f"{parcel}-1"),
            "kind": st.sampled_from(list(rulebook(plan).names("installations"))),
            "capital": st.just(9000),
            "replacement_value": st.sampled_from([9000, 10000, 30000]),
            "age_years": st.integers(0, 31),
            "certified": st.booleans(),
            "damage": st.fixed_dictionaries(loss),
        }
    )


_ODD_VALUES = st.sampled_from(
    [
        *(
            None,
            True,
            0,
            -1,
            100,
            10**30,
            0.5,
            Decimal("1e-20"),
            Decimal("1E+999"),
            "NaN",
            "1/3",
            "",
            " ",
            "\ud800",
            "٣",
        ),
        *(
            "1900-01-01",
            "2199-12-31",
            "hail",
            "plantation",
            [],
            [None],
            [[]],
            {},
            {"\ud800": 1},
            {"groups": {}},
        ),
        *({"dead_pct": 100}, {"next_final_kg": 0}, {"kind": "bagging", "due_on": "2022-06-15"}),
    ]
)
_OTHER_FIELDS = (
    "measure",
    "work",
    "variety",
    "exclusion",
    "notified_on",
    "quality_pct",
    "seedlings",
    "later_damages",
)


@st.composite
def spoiled_cases(draw):
    """A case with one value, at any depth, removed, added or swapped for one that hardly belongs there."""
    data = deepcopy(draw(cases()))
    container, key = draw(st.sampled_from(list(_slots(data))))
    if draw(_RARELY):
        del container[key]
    elif isinstance(container, dict) and draw(_RARELY):
        container[draw(st.sampled_from(_OTHER_FIELDS))] = draw(_ODD_VALUES)
    else:
        container[key] = draw(_ODD_VALUES)
    return data


def _slots(container):
    for key, value in container.items() if isinstance(container, dict) else enumerate(container):
        yield container, key
        if isinstance(value, dict | list):
            yield from _slots(value)

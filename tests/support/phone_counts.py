"""Seeded answers to a visit's forms: mostly sound, often on the edge of a band, and now and then mistyped."""

from datetime import timedelta

from django import forms

from claims.fieldwork.sections import BunchesField, CounterField
from common import formats

# The bounds of the shipped plans' bands, each tried on it and just off it.
_PERCENT_EDGES = (0, 10, 20, 25, 35, 50, 70, 75, 100)
_AMOUNTS = {
    "expected_kg": (
        "40.000",
        "25000",
        "25.000,01",
        "31.234,56",
        "60 000",
        "2000",
        "100.000,5",
        "135000",
        "0",
    ),
    "final_kg": ("0", "1.000", "12.345,67", "20000", "22.000", "30.000", "40.000", "40.000,01"),
    "next_final_kg": ("0", "5.000", "15.999,99", "16.000", "33.333", "50.000"),
    "next_lost_kg": ("0", "1.000", "7.777,7"),
    "reference_kg": ("18.000", "45.000"),
    "affected_area_ha": ("2", "2", "1,9", "1,5", "1", "0,3333", "2,0001"),
    "berries": ("0", "99,99", "100", "119,99", "120", "150", "150,01"),
    "wound_ratio": ("0,25", "0,2501", "0,35", "0,3501", "0,5", "0,5001", "2"),
    "defoliation_pct": ("70", "70,000001", "90", "100"),
    "k": ("1", "0,8", "0.6", "0,3333", "0"),
    "quality_pct": ("0", "2,5", "10"),
    "pruned_pct": ("0", "10", "33,3", "50"),
}
MISTYPED_NUMBERS = (
    *(
        "250",
        "-1",
        "-0",
        "abc",
        " ",
        "1,2,3",
        "1.5",
        "1.500",
        "1.50",
        "0.500",
        "1,500.5",
        ",5",
        ".5",
        "5,",
        "+ 7",
    ),
    *(
        "25 %",
        "25%",
        "€ 3",
        "€3 %",
        "3 EUR",
        "1e1",
        "15e-1",
        "1 000e1",
        "0e20",
        "1e18",
        "\u22125",
        "\xa012\x1c",
    ),
    *(
        "0,0000001",
        "12,3450000",
        "1.000.001",
        "99999999999",
        "9999999999,999",
        "1 2",
        "007",
        "32768",
        ";",
        "\ufeff1",
    ),
)
MISTYPED_DAYS = (
    *(
        "31/02/2022",
        "29/02/2012",
        "29/02/2013",
        "1/7/13",
        "1/7/69",
        "1/7/68",
        "2013-7-1",
        "2013-07- 1",
        " ",
        "0/1/2013",
    ),
    *(
        "1-7-2013",
        "01/07/213",
        "01/07/0213",
        "01/07/0000",
        "01/07/2199",
        "01/07/2200",
        "7/31/2013",
        " 01/07/2013 ",
    ),
)
_USUAL = {"expected_kg": 0.6, "berries": 0.7, "defoliation_pct": 0.9, "wound_ratio": 0.9, "spread": 0.6}
_USUAL |= {"effects_verified": 0.8, "uprooted": 0.5, "pruned_pct": 0.5, "exclusion": 0.06, "table": 0.3}
# Blocks that are filled as a whole or not at all.
_BLOCKS = {"work": 0.12, "pruning": 0.06, "stages": 0.7, "policy": 0}


def answers(random, groups, loss_date, chosen):
    """`chosen` gives the methods."""
    blocks = {name: random.random() < chance for name, chance in _BLOCKS.items()}
    values, fields = dict(chosen), {}
    for group in groups:
        if not group.when or values.get(group.when) in group.equals:
            fields |= {name: field for name, field in group.inputs.items() if not name.endswith(".method")}
    for name, field in fields.items():
        *parents, key = name.split(".")
        if parents and parents[-1] in blocks:
            chance = blocks[parents[-1]] * (
                0.6 if parents[-1] == "stages" or key in ("done", "needless") else 0.9
            )
        else:
            chance = (
                0.99 if field.required else 0.8 if isinstance(field, CounterField) else _USUAL.get(key, 0.2)
            )
        if random.random() < chance:
            values[name] = _answer(random, key, field, loss_date)
    values |= _in_order(values)
    if random.random() < 0.08:
        numbers = [
            name for name, field in fields.items() if isinstance(field, forms.IntegerField | BunchesField)
        ]
        values[random.choice(numbers or ["expected_kg"])] = random.choice(MISTYPED_NUMBERS)
    return {name: formats.day(value) if hasattr(value, "year") else value for name, value in values.items()}


def _answer(random, key, field, loss_date):
    match field:
        case CounterField():
            return str(random.choice([0, 1, 10, 20, 50, random.randrange(300)]))
        case BunchesField():
            return random.choice(["; ", " ", "\n"]).join(_bunch(random) for _ in range(random.randint(1, 6)))
        case forms.BooleanField():
            return True
        case forms.ChoiceField():
            return random.choice([code for code, _label in field.choices if code] or ["none"])
        case forms.DateField():
            return loss_date + timedelta(random.choice([-60, -20, -1, 0, 1, 4, 12, 30, 60]))
        case forms.IntegerField():
            return random.choice(_AMOUNTS[key]) if key in _AMOUNTS else _percent(random)
    return "Sin novedad"


def _near(random, edge):
    millionths = min(max(edge * 10**6 + random.choice([-1, 0, 0, 1]), 0), 10**8)
    return formats.number(f"{millionths}e-6", places=6)


def _percent(random):
    if random.random() < 0.5:
        return _near(random, random.choice(_PERCENT_EDGES))
    return formats.number(f"{random.randrange(600)}e-1")


def _bunch(random):
    return _near(random, random.choice([random.randrange(0, 101, 5), random.randrange(101)]))


def _in_order(values):
    """Stages out of order, which only the phone refuses, have a test of their own."""
    names = [name for name in values if name.startswith("stages.")] + [*values.keys() & {"harvested_on"}]
    return dict(zip(names, sorted(values[name] for name in names), strict=True))

"""A line of the same family needs rows, and no Python."""

import csv
import re
from pathlib import Path

import claims.engine
import parcels
from claims.engine import read_case, settle
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.vocabulary import Procedure
from tests.support.cases import PLANS, damage, paid, rulebook


def test_the_engine_names_no_plan_crop_or_province():
    names = set(PLANS)
    for plan in PLANS:
        for code, name in rulebook(plan).names("crops").items():
            names |= {code, name}
    with (Path(parcels.__file__).parent / "data" / "provinces.csv").open(encoding="utf-8") as lines:
        names |= {province["name"] for province in csv.DictReader(lines)}
    named = re.compile(rf"\b({'|'.join(map(re.escape, names))})\b", re.IGNORECASE)
    sources = {
        path.name: path.read_text(encoding="utf-8")
        for path in Path(claims.engine.__file__).parent.glob("*.py")
    }
    assert "settle.py" in sources
    assert {name: found for name, text in sources.items() if (found := named.findall(text))} == {}


def row(table, **cells):
    return StoredRow(table, {name: str(value) for name, value in cells.items()}, "Art. 1", "printed")


def stage(name, order, method, group, risks, capital_pct=100, **more):
    cells = {"order": order, "method": method, "group": group, "risks": risks, "capital_pct": capital_pct}
    return row("stages", stage=name, settles="production", **cells, **more)


# Rain goes first, frost takes its remainder, hail comes last, and drought has a guaranteed share.
CHERRY = Rulebook(
    "cherry-2030",
    [
        row("modules", module="X", name="Único"),
        row("crops", crop="cherry", name="Cereza", species="cherry"),
        row("classes", crop_class="cherry", complementary="no"),
        row("risks", risk="rain frost hail drought", covered="yes"),
        row("periods", risk="rain frost hail drought", starts="2030-03-01"),
        row("end_dates", crop="cherry", ends="2030-07-31"),
        stage("cracking", 1, "parcel", "rain", "rain", capital_pct=50),
        stage("cold", 2, "parcel", "frost", "frost", carry="cracking"),
        stage("stones", 3, "parcel", "hail", "hail", lift_payable="cold"),
        stage("income", 4, "guaranteed", "farm", "drought"),
        row("floors", pct=5),
        row("terms", stage="cracking", minimum=15, deductible=25, deductible_kind="damage"),
        row("terms", stage="cold", minimum=12, deductible=12, deductible_kind="absolute"),
        row("terms", stage="stones", minimum=20, deductible=4, deductible_kind="absolute"),
        row("caps", risk="rain", pct=32),
        row("guaranteed_shares", stage="income", pct=85, deductible_eur=100),
        *(row("clauses", procedure=procedure) for procedure in Procedure),
    ],
)


def test_an_invented_line_settles_from_its_rows_alone():
    def orchard(name, **pcts):
        losses = [damage(risk, "2030-05-10", pct) for risk, pct in pcts.items()]
        return {
            "id": name,
            "province": 10,
            "comarca": 8,
            "crop": "cherry",
            "area_ha": 1,
            "insured_kg": 5000,
            "price": 2,
            "damages": losses,
        }

    orchards = [orchard("A", rain=40, frost=20, hail=9), orchard("B", drought=50, hail=5)]
    data = {"id": "x", "plan": CHERRY.plan, "module": "X", "cover_from": "2030-01-01", "parcels": orchards}
    assert paid(settle(CHERRY, read_case(data))) == {
        ("A", "rain"): "1200.00",  # capped at 32; × 0.75 = 24 % of 10,000, at half capital
        ("A", "frost"): "1600.00",  # 20 + (32 − 24) − 12 = 16 %
        ("A", "hail"): "500.00",  # 9 + 16 passes 20; 9 − 4 = 5 %
        # Left: 39 % of A and 45 % of B = 8,400. 85 % of 20,000 − 8,400 − (2,400 + 1,600 + 500) − 100
        ("10:8", "farm"): "4000.00",
    }

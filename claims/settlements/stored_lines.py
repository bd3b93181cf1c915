"""A stored settlement in the engine's own types, with nothing computed again."""

from datetime import date
from typing import Any

from msgspec import convert

from claims.engine.answer import Answer, DamageReport, FarmSum, Line, ParcelReport
from claims.engine.rationals import Fraction
from claims.models import Settlement, SettlementLine
from tariffs.rulebook.steps import Step
from tariffs.rulebook.vocabulary import Basis, Group, Guarantee, Risk


def typed_answer(settlement: Settlement) -> Answer:
    """Enough to share its production among losses. It has no id and no assumptions."""
    lines, parcels = map(_line, settlement.lines.all()), map(_parcel, settlement.parcels)
    return Answer("", settlement.net, tuple(lines), tuple(parcels), ())


def _line(line: SettlementLine) -> Line:
    farm = convert(line.farm, FarmSum, dec_hook=lambda _type, text: Fraction(text)) if line.farm else None
    return Line(Guarantee(line.guarantee), line.unit, Group(line.group), line.net, _steps(line.steps), farm)


def _parcel(report: dict[str, Any]) -> ParcelReport:
    insured, expected, final = (Fraction(report[name]) for name in ("insured", "expected", "final"))
    damages = tuple(map(_damage, report["damages"]))
    return ParcelReport(report["id"], insured, expected, final, damages, _steps(report["steps"]))


def _damage(report: dict[str, Any]) -> DamageReport:
    return DamageReport(
        Risk(report["risk"]),
        date.fromisoformat(report["date"]),
        Guarantee(report["guarantee"]),
        Fraction(report["pct"]),
        report["affected_area_ha"] and Fraction(report["affected_area_ha"]),
        report["covered"],
        _steps(report["steps"]),
    )


def _steps(stored: list[dict[str, Any]]) -> tuple[Step, ...]:
    return tuple(
        Step(
            step["rule"],
            step["clause"],
            Basis(step["basis"]),
            _inputs(step),
            step["result"] and Fraction(step["result"]),
        )
        for step in stored
    )


def _inputs(step: dict[str, Any]) -> dict[str, Any]:
    """Only a line's own damages are read; any other input stays as it is stored."""
    inputs: dict[str, Any] = step["inputs"]
    if step["rule"] != "own_damage":
        return inputs
    damages = [(Risk(risk), date.fromisoformat(day), Fraction(pct)) for risk, day, pct in inputs["damages"]]
    return inputs | {"damages": damages}

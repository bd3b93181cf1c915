"""A whole answer arranged for reading: its cover, its parcels, and each line worked through."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from claims.explaining.steps import reason_for_nothing, worded
from common.exact import rounded
from common.translation import gettext as _
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.phrasebook import WordedStep
from tariffs.rulebook.tables import SPECS
from tariffs.rulebook.texts import citation, plan_text
from tariffs.rulebook.vocabulary import Basis, Group, Guarantee, Option, Risk

Data = dict[str, Any]


@dataclass(frozen=True, slots=True)
class StatementLine:
    number: int
    place: str
    concept: str
    net: Decimal
    steps: list[WordedStep]
    reason: WordedStep | None
    farm: Data | None


class Statement:
    """`answer` is the engine's, as JSON data; `heading` names the comarcas and the parcels' references."""

    def __init__(self, *, case: Data, answer: Data, book: Rulebook, heading: Data) -> None:
        self.case = case
        self.answer = answer
        self.book = book
        self.heading = heading
        self.net = Decimal(answer["net"])
        self._declared = {parcel["id"]: parcel for parcel in case["parcels"]}

    @cached_property
    def _crops(self) -> dict[str, str]:
        return self.book.names("crops")

    @property
    def module(self) -> str:
        return f"{self.case['module']} · {self.book.names('modules')[self.case['module']]}"

    @property
    def choices(self) -> list[tuple[str, str]]:
        names, chosen = self.book.names("choices"), self.case.get("options", {})
        return [
            (option.label, names.get(chosen[option], chosen[option])) for option in Option if option in chosen
        ]

    @property
    def has_damages(self) -> bool:
        return bool(self.answer["lines"]) or any(parcel["damages"] for parcel in self.answer["parcels"])

    @cached_property
    def parcels(self) -> list[Data]:
        return [self._parcel(report) for report in self.answer["parcels"]]

    @cached_property
    def lines(self) -> list[StatementLine]:
        return [self._line(number, line) for number, line in enumerate(self.answer["lines"], 1)]

    @cached_property
    def paid_lines(self) -> list[StatementLine]:
        return [line for line in self.lines if line.net]

    @cached_property
    def unpaid(self) -> list[tuple[str, WordedStep, list[str]]]:
        """Lines that pay nothing, as (concept, reason, places), so that a reason is given once."""
        places = defaultdict(list)
        for line in self.lines:
            if line.reason:
                places[line.concept, line.reason].append(line.place)
        return [(concept, reason, where) for (concept, reason), where in places.items()]

    @cached_property
    def worked_lines(self) -> list[StatementLine]:
        """All but those whose only step is the reason that the summary already gives."""
        return [line for line in self.lines if line.farm or line.steps[0] != line.reason]

    @cached_property
    def uncovered(self) -> int:
        return sum(not damage["covered"] for parcel in self.answer["parcels"] for damage in parcel["damages"])

    @cached_property
    def assumptions(self) -> list[Data]:
        distinct = dict.fromkeys(
            (row["table"], row["clause"], row["basis"], row["note"]) for row in self.answer["assumptions"]
        )
        return [
            {
                "table": SPECS[table].title,
                "clause": citation(clause),
                "basis": Basis(basis),
                "note": plan_text(note),
            }
            for table, clause, basis, note in distinct
        ]

    def _comarca(self, unit: str) -> str:
        return self.heading.get("comarcas", {}).get(unit, unit)

    def _parcel(self, report: Data) -> Data:
        declared = self._declared[report["id"]]
        damages = [
            damage
            | {
                "risk": Risk(damage["risk"]).label,
                "in_plantation": damage["guarantee"] == Guarantee.PLANTATION,
                "steps": [worded(step) for step in damage["steps"]],
            }
            for damage in report["damages"]
        ]
        return report | {
            "crop": self._crops[declared["crop"]],
            "comarca": self._comarca(f"{declared['province']}:{declared['comarca']}"),
            "reference": self.heading.get("references", {}).get(report["id"], ""),
            "area_ha": declared["area_ha"],
            "price": declared["price"],
            "has_seedlings": "seedlings" in declared,
            "damages": damages,
            "steps": [worded(step) for step in report["steps"]],
        }

    def _line(self, number: int, line: Data) -> StatementLine:
        net, farm = Decimal(line["net"]), line["farm"]
        concept = Group(line["group"]).label
        if farm and line["guarantee"] == Guarantee.PLANTATION:
            concept = _("Daños en los plantones") if farm["seedlings"] else Group.PLANTATION.label
        return StatementLine(
            number=number,
            place=self._place(line),
            concept=concept,
            net=net,
            steps=[worded(step) for step in line["steps"]],
            reason=None if net else reason_for_nothing(line["steps"]),
            farm=farm and self._farm(farm),
        )

    def _place(self, line: Data) -> str:
        unit = line["unit"]
        if line["farm"]:
            return _("Explotación en la comarca %(comarca)s") % {"comarca": self._comarca(unit)}
        if line["guarantee"] == Guarantee.INSTALLATIONS:
            return _("Instalación %(id)s (%(kind)s)") % {"id": unit, "kind": self._installation_kinds[unit]}
        return _("Parcela %(id)s (%(crop)s)") % {"id": unit, "crop": self._crop_of(unit)}

    def _crop_of(self, parcel: str) -> str:
        return self._crops[self._declared[parcel]["crop"]].lower()

    @cached_property
    def _installation_kinds(self) -> dict[str, str]:
        names = self.book.names("installations")
        installations = (item for parcel in self.case["parcels"] for item in parcel.get("installations", ()))
        return {item["id"]: names[item["kind"]].lower() for item in installations}

    def _farm(self, farm: Data) -> Data:
        shares = [share | {"crop": self._crop_of(share["parcel"])} for share in farm["shares"]]
        if farm["minimum_pct"] is None:
            return farm | {"shares": shares}
        damage, minimum = Fraction(farm["damage_pct"]), Fraction(farm["minimum_pct"])
        gauge = {
            "damage": f"{rounded(damage, 2):f}",
            "minimum": f"{rounded(minimum, 2):f}",
            "passed": damage > minimum,
        }
        return farm | {"shares": shares, "gauge": gauge}

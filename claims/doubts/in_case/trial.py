"""Settling a case again with other facts, to learn how many euros rest on them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from claims.doubt_codes import Code
from claims.engine import Case, settle
from claims.engine.case import Damage, Loss, Parcel
from claims.engine.situations import clause, declaration_situation, parcel_situation
from common.problems import Refused
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.vocabulary import Guarantee, Procedure

NO_EUROS = Decimal("0.00")


@dataclass(frozen=True)
class Found:
    """A doubt. Its facts are steps, each with its clause; any change in their inputs makes it another."""

    code: Code
    facts: list[Step]
    at_stake: Decimal
    subject: str = ""
    """Tells it from the policy's other doubts of the same code."""
    until: date | None = None
    """Its last day, where time alone answers it."""


class Trial:
    def __init__(self, book: Rulebook, case: Case) -> None:
        """Raises `Refused` for a case that cannot be settled as it is."""
        self.book, self.case = book, case
        self.answer = settle(book, case)

    @cached_property
    def parcels(self) -> dict[str, Parcel]:
        return {parcel.id: parcel for parcel in self.case.parcels}

    @cached_property
    def damaged(self) -> list[Parcel]:
        return [
            parcel
            for parcel in self.case.parcels
            if parcel.damages or any(item.damages for item in parcel.installations)
        ]

    @cached_property
    def declaration(self) -> Situation:
        return declaration_situation(self.book, self.case)

    def situation(self, parcel: Parcel) -> Situation:
        return parcel_situation(self.declaration, parcel)

    def clause(self, procedure: Procedure) -> Row:
        return clause(self.declaration, procedure)

    def having(self, parcels: Iterable[Parcel]) -> Case:
        """The case with these in the place of its own."""
        return replace(self.case, parcels=tuple((self.parcels | {it.id: it for it in parcels}).values()))

    def net_of(self, case: Case) -> Decimal | None:
        """None where the engine refuses it, which shows that it was not plausible."""
        try:
            return settle(self.book, case).net
        except Refused:
            return None

    def stake(self, *alternatives: Iterable[Parcel]) -> Decimal:
        """The most that the net moves, either way, if one of the alternatives is the truth."""
        nets = (self.net_of(self.having(parcels)) for parcels in alternatives)
        return max((abs(net - self.answer.net) for net in nets if net is not None), default=NO_EUROS)

    def worth(self, ids: Iterable[str], losses: Callable[[Loss], bool] = lambda _loss: True) -> Decimal:
        """What those losses of these parcels add to the net."""
        return self.stake(without(self.parcels[name], losses) for name in ids)

    def unchecked(self, subject: str) -> Found:
        """A check that cannot be made must not pass for one that found nothing."""
        fact = step("unchecked", self.clause(Procedure.VALUATION))
        return Found(Code.UNCHECKED, [fact], self.answer.net, subject)


def without(parcel: Parcel, losses: Callable[[Loss], bool]) -> Parcel:
    installations = (
        replace(item, damage=None, later_damages=tuple(loss for loss in item.damages if not losses(loss)))
        for item in parcel.installations
    )
    damages = (damage for damage in parcel.damages if not losses(damage))
    return replace(parcel, damages=tuple(damages), installations=tuple(installations))


def with_damages(parcel: Parcel, instead: dict[int, Damage]) -> Parcel:
    """`instead` is by the `id()` of each damage that it replaces, since two may be equal."""
    return replace(parcel, damages=tuple(instead.get(id(damage), damage) for damage in parcel.damages))


def loss_inputs(parcel: Parcel, loss: Loss) -> dict[str, Any]:
    """What names one damage, in a fact."""
    guarantee = loss.guarantee if isinstance(loss, Damage) else Guarantee.INSTALLATIONS
    return {"parcel": parcel.id, "risk": loss.risk, "loss_on": loss.date, "guarantee": guarantee}


def if_it_matters(code: Code, facts: list[Step], at_stake: Decimal, subject: str = "") -> Iterator[Found]:
    """A doubt with no euros behind it would only be noise."""
    if facts and at_stake:
        yield Found(code, facts, at_stake, subject)

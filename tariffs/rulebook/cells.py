"""What a cell of a tariff table may hold, and how its stored text is read.

Stored text is locale-free: a dot for decimals, ISO dates, `yes` and `no`, spaces between the items of a list.
"""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Any, Protocol

from common.problems import Refused
from common.translation import gettext as _
from tariffs.rulebook.vocabulary import Term


class Cell(Hashable, Protocol):
    def parse(self, text: str) -> Any: ...

    def accepted(self) -> str:
        """What the cell takes, in words that complete "se espera …"."""


def refusal(cell: Cell) -> Refused:
    return Refused(_("se espera %(accepted)s") % {"accepted": cell.accepted()})


@dataclass(frozen=True)
class Text:
    def parse(self, text: str) -> str:
        return text

    def accepted(self) -> str:
        return _("un texto")


@dataclass(frozen=True)
class Code:
    """A name that the plan itself gives to something; `defined_in` is the table that lists them."""

    defined_in: str = ""

    def parse(self, text: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}", text):
            raise refusal(self)
        return text

    def accepted(self) -> str:
        return _("un código de letras sin acento, cifras y guiones")


@dataclass(frozen=True)
class Word:
    terms: type[Term]

    def parse(self, text: str) -> Term:
        try:
            return self.terms(text)
        except ValueError:
            raise refusal(self) from None

    def accepted(self) -> str:
        return _("uno de: %(words)s") % {"words": ", ".join(self.terms)}


@dataclass(frozen=True)
class Flag:
    def parse(self, text: str) -> bool:
        if text not in ("yes", "no"):
            raise refusal(self)
        return text == "yes"

    def accepted(self) -> str:
        return _("sí (yes) o no")


@dataclass(frozen=True)
class Number:
    low: int = 0
    high: int = 10**9
    whole: bool = False

    def parse(self, text: str) -> Fraction | int:
        if not re.fullmatch(r"-?[0-9]{1,12}" if self.whole else r"-?[0-9]{1,12}(\.[0-9]{1,6})?", text):
            raise refusal(self)
        number = int(text) if self.whole else Fraction(text)
        if not self.low <= number <= self.high:
            raise refusal(self)
        return number

    def accepted(self) -> str:
        wording = _("un entero de %(low)d a %(high)d") if self.whole else _("un número de %(low)d a %(high)d")
        return wording % {"low": self.low, "high": self.high}


@dataclass(frozen=True)
class Day:
    def parse(self, text: str) -> date:
        try:
            if re.fullmatch(r"(19|20|21)[0-9]{2}-[0-9]{2}-[0-9]{2}", text):
                return date.fromisoformat(text)
        except ValueError:
            pass
        raise refusal(self)

    def accepted(self) -> str:
        return _("una fecha")


@dataclass(frozen=True)
class Either:
    first: Cell
    second: Cell

    def parse(self, text: str) -> Any:
        for cell in (self.first, self.second):
            try:
                return cell.parse(text)
            except Refused:
                continue
        raise refusal(self)

    def accepted(self) -> str:
        return _("%(first)s, o %(second)s") % {
            "first": self.first.accepted(),
            "second": self.second.accepted(),
        }


@dataclass(frozen=True)
class Several:
    item: Cell

    def parse(self, text: str) -> tuple[Any, ...]:
        return tuple(self.item.parse(word) for word in text.split())

    def accepted(self) -> str:
        return self.item.accepted()


PERCENT = Number(high=100)
AMOUNT = Number()
FACTOR = Number(high=100)
DAYS = Number(high=366, whole=True)
YEARS = Number(high=200, whole=True)

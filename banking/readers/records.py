"""What a bank's file says, whatever its format."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum


class Kind(StrEnum):
    MOVEMENT = "movement"
    REJECTION = "rejection"
    ACCEPTANCE = "acceptance"
    PENDING = "pending"


@dataclass(frozen=True, slots=True)
class Line:
    """A movement of an account, or the status of an order. With no `end_to_end_id`, of its whole file."""

    kind: Kind
    day: date
    amount: Decimal | None
    """A movement's is positive if it comes in. A status gives that of the order, or none."""
    charges: Decimal = Decimal(0)
    """What the bank says that it kept."""
    end_to_end_id: str = ""
    message_id: str = ""
    block_id: str = ""
    codes: tuple[str, ...] = ()
    """The reasons for a rejection or a return."""
    is_reversal: bool = False
    party: str = ""
    text: str = ""
    bank_reference: str = ""


@dataclass(frozen=True, slots=True)
class Entry:
    """One booking or one status. A booking has several lines where the bank itemises it."""

    lines: tuple[Line, ...]
    currency: str = "EUR"

    @property
    def amount(self) -> Decimal:
        return sum((line.amount or Decimal(0) for line in self.lines), Decimal(0))


@dataclass(frozen=True, slots=True)
class Statement:
    """The entries of one account, or a status report, which has no account."""

    format: str
    account: str
    entries: tuple[Entry, ...]

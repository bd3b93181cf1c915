"""When a declaration may be subscribed, and until when it may be paid."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import holidays

from common import formats
from common.translation import gettext as _
from policies.underwriting.proposal import Objection, Proposal, objection
from tariffs.rulebook.eligibility import offered_choices
from tariffs.rulebook.facts import option_fact
from tariffs.rulebook.rows import Row

_CALENDAR = holidays.country_holidays("ES")


@dataclass(frozen=True, slots=True)
class Window:
    opens_on: date
    closes_on: date
    last_payment_on: date
    row: Row
    """The row that closes first."""


def subscription_window(proposal: Proposal, *, complementary: bool = False) -> Window | None:
    """The days that suit every parcel; None if the plan gives none of them a window."""
    parcels = proposal.parcels
    if complementary:
        parcels = tuple(parcel for parcel in parcels if parcel.complementary_kg) or parcels
    table = "complementary_windows" if complementary else "windows"
    rows = [row for parcel in parcels if (row := parcel.facts.search(table))]
    if not rows:
        return None
    first = min(rows, key=lambda row: row["closes_on"])
    return Window(
        opens_on=max(row["opens_on"] for row in rows),
        closes_on=first["closes_on"],
        last_payment_on=min(_last_payment_day(row, proposal.subscribed_on) for row in set(rows)),
        row=first,
    )


def _last_payment_day(row: Row, subscribed_on: date) -> date:
    """Unless a day is printed, only what is subscribed on the last day has one more working day."""
    day: date = row["last_payment_on"] or row["closes_on"]
    if row["last_payment_on"] or subscribed_on < day:
        return day
    return _CALENDAR.get_nth_working_day(day, 1)


def window_objections(proposal: Proposal, *, is_dated: bool = True) -> Iterator[Objection]:
    """A window that all the parcels share is objected to once, for the whole declaration."""
    numbers: dict[Row | None, list[int]] = defaultdict(list)
    for parcel in proposal.parcels:
        numbers[parcel.facts.search("windows")].append(parcel.number)
    for row, parcels in numbers.items():
        if row and is_dated and row["opens_on"] <= proposal.subscribed_on <= row["closes_on"]:
            continue
        for number in parcels if len(numbers) > 1 and is_dated else [None]:
            if row:
                message = _outside(row, is_dated=is_dated)
                yield objection(message, row, parcel=number, field="contracted_on", blocks=is_dated)
            elif _has_its_choices(proposal):
                message = _("El plan no da periodo de suscripción a este módulo, cultivo y lugar.")
                yield Objection(message, parcel=number, field="module")


def _has_its_choices(proposal: Proposal) -> bool:
    """A window may depend on a choice, and a missing choice has an objection of its own."""
    offered = offered_choices(proposal.parcels[0].facts)
    return all(proposal.facts[option_fact(option)] in choices for option, choices in offered.items())


def _outside(row: Row, *, is_dated: bool) -> str:
    if is_dated:
        message = _(
            "Fuera del periodo de suscripción: del %(opens)s al %(closes)s, con pago hasta el %(paid)s."
        )
    else:
        message = _("Falta la fecha de contratación, que debe estar entre el %(opens)s y el %(closes)s.")
    days = {"opens": row["opens_on"], "closes": row["closes_on"], "paid": _last_payment_day(row, date.max)}
    return message % {name: formats.day(day) for name, day in days.items()}

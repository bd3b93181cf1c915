"""When a policy enters into force, and when its waiting days are over."""

from dataclasses import dataclass
from datetime import date, timedelta

from common.problems import Problem, Refused
from common.translation import gettext as _
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.payment import EntryEvent, PaymentMethod


@dataclass(frozen=True, slots=True)
class Entry:
    contracted_on: date
    """The eve of entry into force."""
    in_force_from: date
    cover_from: date
    steps: tuple[Step, ...]


def offered_methods(facts: Situation) -> list[PaymentMethod]:
    return [method for method in PaymentMethod if facts.search("payment_methods", method=method)]


def waits_for_payment(facts: Situation, method: str) -> bool:
    return _method_row(facts, method)["in_force_after"] is EntryEvent.PAYMENT


def entry_into_force(
    facts: Situation, method: str, *, received_on: date, paid_on: date | None, complementary: bool = False
) -> Entry | None:
    """None while it waits for the payment. Paying ahead of the declaration brings nothing forward."""
    if not waits_for_payment(facts, method):
        rule, eve = "in_force_after_reception", received_on
    elif paid_on is None:
        return None
    elif paid_on < received_on:
        rule, eve = "in_force_after_reception", received_on
    else:
        rule, eve = "in_force_after_payment", paid_on
    in_force_from = eve + timedelta(1)
    waiting = facts.find("waiting_periods", complementary=complementary)
    days = int(waiting["days"])
    cover_from = in_force_from + timedelta(days)
    steps = (
        step(rule, _method_row(facts, method), eve_on=eve, starts_on=in_force_from),
        step(_waiting_rule(facts, days, complementary), waiting, days=days, starts_on=cover_from),
    )
    return Entry(eve, in_force_from, cover_from, steps)


def _waiting_rule(facts: Situation, days: int, complementary: bool) -> str:
    if days:
        return "waiting_days"
    return "renewal_does_not_wait" if facts["renewal"] and not complementary else "no_waiting_days"


def _method_row(facts: Situation, method: str) -> Row:
    if row := facts.search("payment_methods", method=method):
        return row
    offered = ", ".join(method.label for method in offered_methods(facts)) or "—"
    message = _("El plan no admite esa forma de pago. Admite: %(methods)s.") % {"methods": offered}
    raise Refused(Problem(message, field="method"))

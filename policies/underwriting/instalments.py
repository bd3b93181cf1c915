"""Splitting the holder's cost into instalments under a SAECA guarantee."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from dateutil.relativedelta import relativedelta

from common import formats
from common.problems import Problem, Refused
from common.translation import gettext as _
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.payment import InstalmentFigure

REFERENCE_LENGTH = 40


@dataclass(frozen=True, slots=True)
class SaecaGuarantee:
    reference: str
    amount: Decimal
    due_dates: tuple[date, ...]
    """Of the instalments after the first, which is paid on subscribing."""


@dataclass(frozen=True, slots=True)
class Instalment:
    amount: Decimal
    due_on: date
    call_guarantee_on: date


@dataclass(frozen=True, slots=True)
class Schedule:
    first: Decimal
    later: tuple[Instalment, ...] = ()
    steps: tuple[Step, ...] = ()


def instalment_terms(facts: Situation) -> dict[InstalmentFigure, Row]:
    """Empty where the plan does not offer instalments."""
    rows = {name: row for name in InstalmentFigure if (row := facts.search("instalment_terms", figure=name))}
    return rows if len(rows) == len(InstalmentFigure) else {}


def schedule(facts: Situation, cost: Decimal, guarantee: SaecaGuarantee, *, subscribed_on: date) -> Schedule:
    """The first instalment is at least its share, plus whatever the guarantee does not reach."""
    if not (terms := instalment_terms(facts)):
        raise Refused(_("El plan no admite el pago fraccionado."))
    threshold, share = terms[InstalmentFigure.THRESHOLD], terms[InstalmentFigure.FIRST_SHARE_PCT]
    if problems := list(_problems(cost, guarantee, threshold, subscribed_on)):
        raise Refused(problems)
    least = _euros(math.ceil(Fraction(cost) * share["value"]))
    deferred = min(cost - least, guarantee.amount)
    each, spare = divmod(int(deferred.scaleb(2)), len(guarantee.due_dates))
    if each <= 0:
        raise Refused(Problem(_("No queda importe que aplazar: pague al contado."), field="guarantee_amount"))
    wait = relativedelta(months=int(terms[InstalmentFigure.MONTHS_TO_CALL]["value"]))
    later = tuple(
        Instalment(_euros(each + (index < spare)), due_on, due_on + wait)
        for index, due_on in enumerate(guarantee.due_dates)
    )
    steps = [
        step("above_threshold", threshold, cost, threshold_eur=threshold["value"]),
        step("first_share", share, least, share_pct=share["value"]),
    ]
    if excess := cost - least - deferred:
        steps.append(step("beyond_guarantee", share, excess, guarantee_eur=guarantee.amount))
    steps.append(step("deferred", share, deferred))
    return Schedule(cost - deferred, later, tuple(steps))


def _euros(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def _problems(cost: Decimal, guarantee: SaecaGuarantee, threshold: Row, start: date) -> Iterator[Problem]:
    if Fraction(cost) <= threshold["value"]:
        words = {"least": formats.euros(threshold["value"]), "clause": threshold.citation}
        yield Problem(_("Solo se fracciona un coste superior a %(least)s (%(clause)s).") % words)
    if not 0 < len(guarantee.reference.strip()) <= REFERENCE_LENGTH:
        message = _("Indique el número del aval, de %(length)d caracteres como mucho.")
        yield Problem(message % {"length": REFERENCE_LENGTH}, field="guarantee_reference")
    if guarantee.amount <= 0 or guarantee.amount.scaleb(2) % 1:
        yield Problem(_("Indique el importe avalado, en euros y céntimos."), field="guarantee_amount")
    if not guarantee.due_dates or any(a >= b for a, b in pairwise((start, *guarantee.due_dates))):
        message = _("Indique uno o más vencimientos, en orden y posteriores al %(day)s.")
        yield Problem(message % {"day": formats.day(start)}, field="due_dates")

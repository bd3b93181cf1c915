"""The days on which banks settle in euros: those of the TARGET calendar."""

from datetime import date, timedelta

import holidays
from django.utils import timezone
from django.utils.translation import gettext as _

from common import formats
from common.problems import Problem, Refused

MOST_DAYS_AHEAD = 90


def bank_day(day: date) -> date:
    """That day, or the next on which banks settle."""
    closed = holidays.financial_holidays("XECB")
    while not closed.is_working_day(day):
        day += timedelta(1)
    return day


def debit_day(asked: date) -> date:
    """A debit must reach the bank at least one of its days before it is collected."""
    presented_on = bank_day(timezone.localdate())
    return bank_day(max(asked, presented_on + timedelta(1)))


def refuse_if_far(asked: date, field: str) -> None:
    if asked > (last := timezone.localdate() + timedelta(MOST_DAYS_AHEAD)):
        message = _("Una remesa se ordena con %(days)d días de antelación como mucho: hasta el %(last)s.")
        raise Refused(Problem(message % {"days": MOST_DAYS_AHEAD, "last": formats.day(last)}, field=field))


def return_day(given: date | None, ordered_for: date) -> date:
    """By default today. An order that is rejected ahead of its day moves and comes back on that day."""
    today = timezone.localdate()
    if given and given > max(today, ordered_for):
        raise Refused(Problem(_("No puede ser una fecha futura."), field="returned_on"))
    return max(given or today, ordered_for)

"""Written dates: day first or ISO, never month first."""

import re
from datetime import date

from common.parsing.words import fold
from common.problems import Refused
from common.translation import gettext as _

YEARS = range(1900, 2200)

_MONTH_NAMES = (
    "enero gener january",
    "febrero febrer february",
    "marzo marc march",
    "abril april",
    "mayo maig may",
    "junio juny june",
    "julio juliol july",
    "agosto agost august",
    "septiembre setiembre setembre september",
    "octubre october",
    "noviembre novembre november",
    "diciembre desembre december",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}

_DAY = r"(?P<day>[0-9]{1,2})"
_MONTH = r"(?P<month>[0-9]{1,2})"
_MONTH_NAME = r"(?P<month>[^\W\d_]{3,10})\.?"
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_MIDNIGHT = r"(?:[ t]0?0:00(?::00(?:[.,]0+)?)?(?:z| ?[+-][0-9]{2}:?[0-9]{2})?)?"
_FORMS = [
    re.compile(form + _MIDNIGHT)
    for form in (
        rf"{_DAY}(?P<mark>[/.-]){_MONTH}(?P=mark){_YEAR}",
        rf"(?P<year>[0-9]{{4}})(?P<mark>[/.-]){_MONTH}(?P=mark){_DAY}",
        rf"{_DAY}(?: de | d['’]|[ /.-]){_MONTH_NAME}(?: del? |[ /.-]){_YEAR}",
    )
]


def parse_date(text: str) -> date:
    tidy = " ".join(text.lower().split())
    match = next(filter(None, (form.fullmatch(tidy) for form in _FORMS)), None)
    if not match:
        raise Refused(_("Escriba una fecha sin hora, como 31/12/2025 o 2025-12-31."))
    month = int(match["month"]) if match["month"].isdecimal() else _MONTHS.get(fold(match["month"]), 0)
    year = _full_year(match["year"])
    if year not in YEARS:
        raise Refused(
            _("Escriba un año entre %(first)d y %(last)d.") % {"first": YEARS[0], "last": YEARS[-1]}
        )
    try:
        return date(year, month, int(match["day"]))
    except ValueError:
        raise Refused(_("Esa fecha no existe. Escriba día, mes y año, como 31/12/2025.")) from None


def day_and_month(text: str) -> tuple[int, int] | None:
    """The first two numbers of a date written as `05/06/2025`, whether or not such a date exists."""
    match = _FORMS[0].fullmatch(" ".join(text.lower().split()))
    return (int(match["day"]), int(match["month"])) if match else None


def _full_year(digits: str) -> int:
    """Two digits stand for 1969 to 2068, as in POSIX."""
    year = int(digits)
    if len(digits) == 4:
        return year
    return year + (1900 if year >= 69 else 2000)

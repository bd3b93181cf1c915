"""What a plan asks of an installation: its age or a certificate, and its price."""

from collections.abc import Iterator
from datetime import date

from common import formats
from common.translation import gettext as _
from policies.underwriting.proposal import Objection, ProposedInstallation, ProposedParcel, objection
from tariffs.rulebook.rows import Row
from tariffs.rulebook.texts import plan_text

Finding = tuple[str, Row, str, bool]
"""A message, its row, the field to correct, and whether it blocks."""


def installation_objections(parcel: ProposedParcel, subscribed_on: date) -> Iterator[Objection]:
    for item in parcel.installations:
        for text, row, field, blocks in (*_of_age(parcel, item, subscribed_on), *_of_price(parcel, item)):
            message = _("Instalación %(number)d: %(text)s") % {"number": item.number, "text": text}
            yield objection(message, row, parcel=parcel.number, field=f"installations.{field}", blocks=blocks)


def _of_age(parcel: ProposedParcel, item: ProposedInstallation, today: date) -> Iterator[Finding]:
    kind = parcel.facts.find("installations", kind=item.kind)
    if item.age_years <= kind["max_age"]:
        return
    words = {"age": kind["max_age"]}
    row = parcel.facts.search("certificates", kind=item.kind)
    if not row:
        yield _("solo es asegurable hasta los %(age)d años.") % words, kind, "age_years", True
        return
    words["years"] = row["valid_years"]
    if not item.certified:
        yield _("con más de %(age)d años necesita un certificado técnico.") % words, row, "certified", True
    elif not item.certified_on:
        message = _("falta la fecha del certificado, que vale %(years)d años.")
        yield message % words, row, "certified_on", False
    elif not _is_current(item.certified_on, row["valid_years"], today):
        message = _("con más de %(age)d años necesita un certificado de los %(years)d años anteriores.")
        yield message % words, row, "certified_on", True


def _is_current(issued: date, years: int, today: date) -> bool:
    """From date to date, the anniversary included."""
    return issued <= today and (today.year - years, today.month, today.day) <= issued.timetuple()[:3]


def _of_price(parcel: ProposedParcel, item: ProposedInstallation) -> Iterator[Finding]:
    row = parcel.facts.search("installation_prices", kind=item.kind)
    if not row:
        return
    words = {name: formats.price(row[name]) for name in ("lowest", "highest")} | {"unit": row["unit"]}
    if not item.units:
        message = _("falta su tamaño; el capital debe estar entre %(lowest)s y %(highest)s por %(unit)s.")
        yield message % words, row, "units", False
    elif row["highest"] < (price := item.capital / item.units) <= (row["variant_highest"] or 0):
        message = _("más de %(highest)s por %(unit)s solo se admite si es %(variant)s.")
        yield message % (words | {"variant": plan_text(row["variant"]) or "—"}), row, "capital", False
    elif not row["lowest"] <= price <= row["highest"]:
        message = _("el capital debe estar entre %(lowest)s y %(highest)s por %(unit)s.")
        yield message % words, row, "capital", True

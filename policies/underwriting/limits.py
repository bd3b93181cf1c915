"""What a plan asks of each parcel: its place and crop, its age and its price."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from common import formats
from common.translation import gettext as _
from policies.underwriting.proposal import Objection, ProposedParcel, objection
from tariffs.rulebook.book import Table
from tariffs.rulebook.rows import Row
from tariffs.rulebook.texts import plan_text
from tariffs.rulebook.varieties import variety_word

# The model's field for each fact that a parcel may lack.
_FIELDS = {"altitude": "altitude_m", "variety": "variety", "variety_word": "variety"}
_FIELDS |= {"municipality": "municipality", "zone": "zone"}


def scope_objections(parcel: ProposedParcel) -> Iterator[Objection]:
    table = parcel.facts.book["scopes"]
    for scope, rows in table.branches.items():
        field = "altitude_m" if "altitude" in rows[0].when else "crop"
        yield from _judged(
            parcel, table, field, lambda row: row["reason"] and f"{plan_text(row['reason'])}.", scope=scope
        )


def price_objections(parcel: ProposedParcel) -> Iterator[Objection]:
    def complaint(row: Row) -> str | None:
        if row["lowest"] <= parcel.price <= row["highest"]:
            return None
        if parcel.facts["seedlings"]:
            message = _("El precio debe estar entre %(lowest)s y %(highest)s por plantón.")
        else:
            message = _("El precio debe estar entre %(lowest)s y %(highest)s por kilo.")
        return message % {name: formats.price(row[name]) for name in ("lowest", "highest")}

    table = parcel.facts.book["price_limits"]
    word = variety_word(table, parcel.facts["variety"])
    return _judged(parcel, table, "price", complaint, variety_word=word)


def age_objections(parcel: ProposedParcel) -> Iterator[Objection]:
    """Seedlings may be of any age: grafted and barren trees count as such."""
    if parcel.facts["seedlings"]:
        return
    age, table = parcel.facts["age"], parcel.facts.book["entry_ages"]
    word = variety_word(table, parcel.facts["variety"])

    def complaint(row: Row) -> str | None:
        if age >= row["least_age"]:
            return None
        message = _("La producción se asegura desde los %(age)d años; antes, declare plantones.")
        return message % {"age": row["least_age"]}

    if age is not None:
        yield from _judged(parcel, table, "age_years", complaint, variety_word=word)
    elif row := parcel.facts.search("entry_ages", variety_word=word):
        message = _("Falta la edad de la plantación: la producción se asegura desde los %(age)d años.")
        message %= {"age": row["least_age"]}
        yield objection(message, row, parcel=parcel.number, field="age_years", blocks=False)


def _judged(
    parcel: ProposedParcel, table: Table, field: str, complaint: Callable[[Row], str | None], **more: Any
) -> Iterator[Objection]:
    """The complaint of the row that applies; or else, as a notice, that of one that an unknown fact hides."""
    row = table.search(parcel.facts, more)
    hidden = _hidden_rows(parcel, table, row, more)
    if row and (message := complaint(row)):
        if fact := next((fact for rival, fact in hidden.items() if not complaint(rival)), None):
            message, field = f"{message} {_missing(table, fact)}", _FIELDS[fact]
        blocks = not row.values.get("only_warns")
        yield objection(message, row, parcel=parcel.number, field=field, blocks=blocks)
        return
    for rival, fact in hidden.items():
        if message := complaint(rival):
            words = {"missing": _missing(table, fact), "limit": message}
            message = _("%(missing)s Según cuál sea: %(limit)s") % words
            yield objection(message, rival, parcel=parcel.number, field=_FIELDS[fact], blocks=False)


def _hidden_rows(
    parcel: ProposedParcel, table: Table, winner: Row | None, more: dict[str, Any]
) -> dict[Row, str]:
    """The rows that could beat the winner if a fact were known, each with that fact."""
    hidden = {}
    for row in _rows_on_optional_facts(table):
        facts = {name: more[name] if name in more else parcel.facts[name] for name in row.when}
        unknown = [name for name, value in facts.items() if value is None and name in _FIELDS]
        fits = all(name in unknown or value in row.when[name] for name, value in facts.items())
        if unknown and fits and (not winner or row.specificity > winner.specificity):
            hidden[row] = unknown[0]
    return hidden


@lru_cache(maxsize=64)
def _rows_on_optional_facts(table: Table) -> list[Row]:
    return [row for row in table.rows if not _FIELDS.keys().isdisjoint(row.when)]


def _missing(table: Table, fact: str) -> str:
    label = _("Variedad") if fact == "variety_word" else table.spec.columns[fact].label
    return _("Falta el dato «%(fact)s».") % {"fact": label}

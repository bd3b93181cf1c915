"""The names that people read in place of a plan's codes, or beside them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache

from common.parsing.words import fold
from common.translation import current_language, gettext, in_every_language
from tariffs.rulebook import facts
from tariffs.rulebook.cells import Code
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.schema import TableSpec
from tariffs.rulebook.tables import SPECS
from tariffs.rulebook.texts import PLAN_CONTEXT, plan_text
from tariffs.rulebook.vocabulary import Group, StageKind, Term

NAME = "name"
PLACE_COLUMNS = (facts.PROVINCE.name, facts.COMARCA.name, facts.MUNICIPALITY.name)

Places = Mapping[tuple[str, str], Mapping[str, str]]
"""Names by code, under (column, province). Provinces themselves are under ("province", "")."""

# Codes as short as `P` or `3M` are what the annexes print.
_LONGEST_PRINTED_CODE = 2


@dataclass(frozen=True)
class Catalogue:
    """`closed` says that a code must be listed before it is used."""

    labels: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, str] = field(default_factory=dict)
    closed: bool = False

    def code_of(self, typed: str) -> str | None:
        return typed if typed in self.labels else self.codes.get(fold(typed))


def is_catalogue(spec: TableSpec) -> bool:
    return bool(spec.key and spec.key.cell == Code(spec.name) and NAME in spec.columns)


def catalogues_of(rows: Iterable[StoredRow]) -> dict[str, Catalogue]:
    keys = {spec.name: spec.key.name for spec in SPECS.values() if spec.key and is_catalogue(spec)}
    names: dict[str, dict[str, str]] = {table: {} for table in keys}
    for row in rows:
        if row.table in keys:
            for code in row.cells.get(keys[row.table], "").split():
                names[row.table][code] = row.cells.get(NAME, code)
    # Stages have no names of their own, but most are called after the line that they give.
    stages = {term.value: term.source_label for term in (*StageKind, *Group)}
    assert isinstance(facts.STAGE.cell, Code)
    return {table: _catalogue(named, closed=True, context=PLAN_CONTEXT) for table, named in names.items()} | {
        facts.STAGE.cell.defined_in: _catalogue(stages, closed=False)
    }


def term_catalogue(terms: type[Term]) -> Catalogue:
    return _term_catalogue(terms, current_language())


@cache
def _term_catalogue(terms: type[Term], _language: str | None) -> Catalogue:
    codes = _codes({term.value: term.source_label for term in terms}, "")
    # Its code and its Spanish label always stand for a term, whatever a translation may share with them.
    codes |= {fold(word): term.value for term in terms for word in (term.value, term.source_label)}
    labels = {
        term.value: term.label if codes.get(fold(term.label)) == term else term.source_label for term in terms
    }
    return Catalogue(labels, codes, closed=True)


def _codes(names: Mapping[str, str], context: str) -> dict[str, str]:
    """A name, in any language, stands for its code only where nothing else could be meant by it."""
    spellings = {
        (fold(word), code)
        for code, name in names.items()
        for word in (code, *in_every_language(name, context))
    }
    uses = Counter(spelling for spelling, _code in spellings)
    return {spelling: code for spelling, code in spellings if spelling and uses[spelling] == 1}


def _catalogue(names: Mapping[str, str], *, closed: bool, context: str = "") -> Catalogue:
    codes = _codes(names, context)
    shown = {code: plan_text(name) if context else gettext(name) for code, name in names.items()}
    labels = {
        code: name if fold(name) in codes and ";" not in name and len(code) > _LONGEST_PRINTED_CODE else code
        for code, name in shown.items()
    }
    return Catalogue(labels, codes, closed)

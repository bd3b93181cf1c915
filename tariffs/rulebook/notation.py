"""Whole cells and rows as people read and type them: `Helada; Pedrisco`, `≥ 40 ≤ 70`, `25 (Lleida)`."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from fractions import Fraction
from typing import Any

from common.exact import exact_text
from common.problems import Problem, Refused
from common.translation import gettext as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import Cell, Day, Number, Several
from tariffs.rulebook.entries import CLAUSE, LONGEST_CLAUSE, all_columns, is_required, row_from, texts_of
from tariffs.rulebook.names import PLACE_COLUMNS, Places, catalogues_of, is_catalogue
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.spelling import Spelling

_SIGNS = {">=": "≥", "<=": "≤", ">": ">", "<": "<"}
_STORED_SIGNS = {shown: stored for stored, shown in _SIGNS.items()}
_SIGN = re.compile(r"(>=|<=|[<>≥≤])")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_PROVINCE = facts.PROVINCE.name


class Notation:
    """The translation for one version, whose own catalogues name its codes."""

    def __init__(self, rows: Iterable[StoredRow], places: Places | None = None) -> None:
        self.catalogues = catalogues_of(rows)
        self.places = places or {}

    def show(self, spec: TableSpec, column: Column, texts: Mapping[str, str]) -> str:
        """One column of a row, given as its stored texts."""
        text, spelling = texts.get(column.name, ""), self._spelling(spec, column, texts)
        if column not in spec.selectors and not isinstance(column.cell, Several):
            return spelling.show(column.cell, text)
        cell = _item(column.cell)
        if _SIGN.match(text):
            bare = Spelling({}, {})
            return " ".join(_SIGNS.get(part) or bare.show(cell, part) for part in _comparisons(text))
        return "; ".join(spelling.show(cell, word) for word in text.split())

    def describe(self, spec: TableSpec, texts: Mapping[str, str]) -> str:
        """The conditions among these texts, as in "Módulo: P · Cultivo: Pera"."""
        columns = [column for column in (spec.key, *reversed(spec.conditions)) if column]
        return " · ".join(
            f"{column.label}: {self.show(spec, column, texts) or _('sin indicar')}"
            for column in columns
            if column.name in texts
        )

    def describe_facts(self, spec: TableSpec, known: Mapping[str, Any]) -> str:
        return self.describe(spec, {name: _stored_text(value) for name, value in known.items()})

    def choices(self, spec: TableSpec, column: Column) -> list[str]:
        return self._spelling(spec, column, {}).choices(column.cell)

    def read_row(
        self, spec: TableSpec, typed: Mapping[str, str], before: StoredRow | None = None
    ) -> StoredRow:
        """Refuses with each problem's `field` set to a column's name.

        A column that is not given, or is typed just as it was shown, keeps its text from `before`.
        """
        old = texts_of(before) if before else {}
        texts, problems = dict(old), []
        # The province goes first, because it decides the names of the other places.
        for column in sorted(all_columns(spec), key=lambda column: column.name != _PROVINCE):
            try:
                if column.name in typed and typed[column.name] != self.show(spec, column, old):
                    texts[column.name] = self._read(spec, column, typed[column.name], texts)
                if is_required(spec, column) and not texts.get(column.name):
                    raise Refused(_("falta el valor"))
            except Refused as refusal:
                problems.append(Problem(str(refusal), field=column.name, value=typed.get(column.name, "")))
        if problems:
            raise Refused(problems)
        return row_from(spec, texts)

    def _read(self, spec: TableSpec, column: Column, typed: str, texts: Mapping[str, str]) -> str:
        if not (typed := " ".join(_CONTROL.sub(" ", typed).split())):
            return ""
        spelling, cell = self._spelling(spec, column, texts), _item(column.cell)
        if column is CLAUSE and len(typed) > LONGEST_CLAUSE:
            raise Refused(_("admite hasta %(most)d caracteres") % {"most": LONGEST_CLAUSE})
        if isinstance(cell, Number) and "%" in typed and "%" not in column.source_label:
            # A spreadsheet shows a factor of 0.8 as 80 %, which would be read as 80.
            raise Refused(_("se espera un número sin el signo de porcentaje"))
        if column in spec.selectors and isinstance(cell, Number | Day) and _SIGN.search(typed):
            return _read_range(spelling, cell, typed)
        if column in spec.selectors or isinstance(column.cell, Several):
            items = [item.strip() for item in typed.split(";") if item.strip()] or [typed]
            return " ".join(_read_item(spelling, cell, item) for item in items)
        return spelling.read(cell, typed)

    def _spelling(self, spec: TableSpec, column: Column, texts: Mapping[str, str]) -> Spelling:
        if column is spec.key and is_catalogue(spec):
            return Spelling({}, {})
        if column.name not in PLACE_COLUMNS:
            return Spelling(self.catalogues, {})
        province = "" if column.name == _PROVINCE else texts.get(_PROVINCE, "")
        return Spelling({}, self.places.get((column.name, province), {}))


def _item(cell: Cell) -> Cell:
    return cell.item if isinstance(cell, Several) else cell


def _comparisons(text: str) -> list[str]:
    """Signs and bounds, by turns."""
    return [part.strip() for part in _SIGN.split(text)[1:]]


def _read_range(spelling: Spelling, cell: Cell, typed: str) -> str:
    if not _SIGN.match(typed):
        raise Refused(_("un intervalo lleva un signo ante cada límite, como ≥ 40 ≤ 70 o >= 40 <= 70"))
    parts = _comparisons(typed)
    return " ".join(
        _STORED_SIGNS.get(sign, sign) + spelling.read(cell, bound.removesuffix(" y"))
        for sign, bound in zip(parts[::2], parts[1::2], strict=True)
    )


def _read_item(spelling: Spelling, cell: Cell, item: str) -> str:
    """What is not one value may be several, parted by commas or spaces instead of semicolons."""
    try:
        return spelling.read(cell, item)
    except Refused:
        with suppress(Refused):
            parts = item.split(", ") if ", " in item or "(" in item else item.split()
            return " ".join(spelling.read(cell, part) for part in parts)
        raise


def _stored_text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case Fraction():
            return exact_text(value)
        case date():
            return value.isoformat()
    return str(value)

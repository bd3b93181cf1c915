"""The cells of one XLSX sheet, taken as its XML streams past."""

import re
from datetime import datetime
from functools import cache, lru_cache
from string import ascii_uppercase, digits
from zipfile import ZipFile

from common.tables import limits
from common.tables.cells import UNCALCULATED, Cell, SharedCells, Unreadable, spreadsheet_cell, written_cell
from common.tables.markup import Attributes, walk
from common.tables.number_formats import number_cell
from common.tables.sheet import Merge, Sheet

TRUE = ("1", "true")

_ESCAPE = re.compile("_x((?!D[89A-F])[0-9A-F]{4})_", re.IGNORECASE)
_LAST_COLUMN = 2**14


@lru_cache(256)
def local(name: str) -> str:
    return name.rpartition(":")[2]


def area(reference: str) -> Merge:
    """As in `D2:D4`."""
    corners = reference.replace("$", "").split(":")
    rows = [int(corner.lstrip(ascii_uppercase)) - 1 for corner in corners]
    columns = [_column_index(corner.rstrip(digits)) for corner in corners]
    return Merge(range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1))


@cache
def _column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + ascii_uppercase.index(letter) + 1
    if not 0 < index <= _LAST_COLUMN:
        raise ValueError(f"No sheet has a column {letters}.")
    return index - 1


def _text(escaped: str) -> Cell:
    return written_cell(
        _ESCAPE.sub(lambda code: chr(int(code[1], 16)), escaped) if "_x" in escaped else escaped
    )


def shared_strings(archive: ZipFile, path: str) -> list[Cell]:
    strings: list[Cell] = []
    pieces: list[str] = []
    runs: list[str] = []

    def end(tag: str) -> None:
        tag = local(tag)
        if tag == "t":
            runs.append("".join(pieces))
        elif tag == "rPh":
            runs.pop()  # A guide to pronunciation, which the cell does not show.
        elif tag == "si":
            strings.append(_text("".join(runs)))
            runs.clear()

    walk(archive, path, lambda _tag, _attributes: pieces.clear(), pieces.append, end)
    return strings


class SheetScan:
    """Fills `sheet`. `filtered` has the rows, from zero, that are under a filter."""

    def __init__(
        self, sheet: Sheet, strings: list[Cell], codes: dict[str, str], filtered: list[range]
    ) -> None:
        self._sheet, self._strings, self._codes, self._filtered = sheet, strings, codes, filtered
        self._shared = SharedCells(self._made)
        self._merges: list[Merge] = []
        self._filter = range(0)
        self._pieces: list[str] = []
        self._runs: list[str] = []
        self._cells: list[Cell] = []
        self._cell: Attributes = {}
        self._value, self._is_formula = "", False
        self._number, self._column, self._count = 0, -1, 0

    def read(self, archive: ZipFile, path: str) -> None:
        sheet = self._sheet
        walk(archive, path, self._start, self._pieces.append, self._end)
        sheet.square()
        sheet.spread(self._merges)
        sheet.folded_rows |= {
            it for it in sheet.hidden_rows if any(it - 1 in rows for rows in self._filtered)
        }
        sheet.hidden_rows -= sheet.folded_rows
        self._shared.clear()

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._pieces.clear()
        if tag == "v":
            return
        if tag == "c" or (tag := local(tag)) == "c":
            self._cell, self._value, self._is_formula = attributes, "", False
        elif tag == "f":
            self._is_formula = True
        elif tag == "row":
            self._start_row(attributes)
        elif tag == "mergeCell":
            self._merges.append(area(attributes["ref"]))
        elif tag == "autoFilter" and re.fullmatch(r"[A-Z]+\d+:[A-Z]+\d+", attributes.get("ref", "")):
            self._filter = area(attributes["ref"]).rows
        elif tag == "filterColumn":
            self._filtered.append(self._filter)

    def _start_row(self, attributes: Attributes) -> None:
        self._number, self._column = int(attributes.get("r", self._number + 1)), -1
        if attributes.get("hidden") in TRUE or attributes.get("ht") == "0":
            is_folded = attributes.get("outlineLevel", "0") != "0"
            (self._sheet.folded_rows if is_folded else self._sheet.hidden_rows).add(self._number)

    def _end(self, tag: str) -> None:
        if tag != "c" and tag != "v":
            tag = local(tag)
        if tag == "v":
            self._value = "".join(self._pieces)
        elif tag == "c":
            self._end_cell()
        elif tag == "t":
            self._runs.append("".join(self._pieces))
        elif tag == "rPh":
            self._runs.pop()
        elif tag == "is":
            self._value = "".join(self._runs)
            self._runs.clear()
        elif tag == "row" and self._cells:
            if reference := self._cell.get("r"):
                self._number = int(reference.upper().lstrip(ascii_uppercase))
            self._count += len(self._cells)
            limits.check_extent(rows=self._number, cells=self._count)
            self._sheet.put(self._number, self._cells)
            self._cells.clear()

    def _end_cell(self) -> None:
        get, cells, value = self._cell.get, self._cells, self._value
        reference, kind = get("r"), get("t", "n")
        column = self._column = _column_index(reference.rstrip(digits)) if reference else self._column + 1
        if kind == "s" and value:
            cell = self._strings[int(value)]
        else:
            cell = self._shared[value, kind, get("s", "0"), self._is_formula]
        if cell is None:
            return
        if column == len(cells):
            cells.append(cell)
        else:
            cells.extend([None] * (column + 1 - len(cells)))
            cells[column] = cell

    def _made(self, source: tuple[str, str, str, bool]) -> Cell:
        value, kind, style, is_formula = source
        # A formula of these kinds may rightly give an empty text.
        if kind in {"str", "inlineStr"}:
            return _text(value)
        if not (value := value.strip()):
            return UNCALCULATED if is_formula else None
        if kind == "b":
            return value in TRUE
        if kind == "e":
            return Unreadable(value)
        try:
            if kind == "d":
                return spreadsheet_cell(datetime.fromisoformat(value).replace(tzinfo=None))
            code = self._codes.get(style, "General")
            return number_cell(float(value), code, self._sheet.epoch, is_computed=is_formula)
        except ValueError:
            return Unreadable(value) if kind == "d" else _text(value)

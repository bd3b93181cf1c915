"""The sheets of an ODS workbook: calamine's values, and from the XML what it leaves out.

It gives 25 % as 0.25 and an error as a blank, and it allocates a sheet's whole rectangle at once.
"""

import io
import re
from dataclasses import dataclass, field
from datetime import date
from itertools import product
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from common.tables import limits
from common.tables.cells import UNCALCULATED, SharedCells, Unreadable, marked_cell, spreadsheet_cell
from common.tables.markup import Attributes, Markup, Position, walk
from common.tables.sheet import EPOCH_1900, Merge, Sheet

CONTENT_PART = "content.xml"

_ERROR = "#ERROR"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_PLAIN_FIGURE = re.compile(r"-?(?:0|[1-9][0-9.,\s]*)(?:[.,][0-9]+)?(?:E[+-][0-9]+)?|#+|")


@dataclass(slots=True)
class _Table(Markup):
    formulas: set[Position] = field(default_factory=set)
    shown: dict[Position, str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)
    folded: list[range] = field(default_factory=list)


def read_ods(content: bytes, archive: ZipFile) -> dict[str, Sheet]:
    scan = _ContentScan(archive)
    limits.check_extent(rows=0, cells=sum(table.height * table.width for table in scan.tables.values()))
    sheets = {}
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for entry in book.sheets_metadata:
            sheet = sheets[entry.name] = _sheet(book.get_sheet_by_name(entry.name), scan.tables[entry.name])
            sheet.is_hidden, sheet.epoch = entry.visible != SheetVisibleEnum.Visible, scan.epoch
    return sheets


def ods_markup(archive: ZipFile) -> dict[str, Markup]:
    """The percentages, errors and extent of each sheet."""
    return dict(_ContentScan(archive).tables)


def _sheet(source: CalamineSheet, table: _Table) -> Sheet:
    shared = SharedCells[tuple[object, type, bool]](lambda it: spreadsheet_cell(it[0], percent=it[2]))
    sheet = Sheet(
        [
            shared[value, type(value), (row, column) in table.percentages]
            for column, value in enumerate(values)
        ]
        for row, values in enumerate(source.to_python(skip_empty_area=False))
    )
    # Calamine trims the edges it takes for blank, and an error may lie there.
    if table.height > len(sheet):
        sheet.put(table.height, [])
    for cells in sheet:
        cells.extend([None] * (table.width - len(cells)))
    for row, column in table.formulas | table.shown.keys():
        shown, is_computed = table.shown.get((row, column), ""), (row, column) in table.formulas
        sheet[row][column] = marked_cell(sheet[row][column], shown=shown, is_computed=is_computed)
    for (row, column), text in table.errors.items():
        sheet[row][column] = Unreadable(text)
    sheet.square()
    sheet.spread(table.merges)
    for spans, numbers in ((table.hidden, sheet.hidden_rows), (table.folded, sheet.folded_rows)):
        numbers.update(row + 1 for rows in spans for row in range(rows.start, min(rows.stop, len(sheet))))
    return sheet


class _ContentScan:
    """One element can stand for many repeated rows or columns, so the position is a pair of ranges."""

    def __init__(self, archive: ZipFile) -> None:
        self.tables: dict[str, _Table] = {}
        self.epoch = EPOCH_1900
        self._table = _Table()
        self._rows = self._columns = range(0)
        self._groups_closed: list[bool] = []
        self._pieces: list[str] = []
        self._number, self._is_untyped = "", False
        walk(archive, CONTENT_PART, self._start, self._pieces.append, self._end)

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            self._columns = _next(self._columns, attributes.get("table:number-columns-repeated", "1"))
            self._cell(attributes)
        elif tag == "text:p" and self._is_untyped:
            # A formula that gives an empty text may have no type, but it has a paragraph.
            for position in product(self._rows, self._columns):
                self._table.errors.pop(position, None)
        elif tag == "table:table-row":
            self._rows = _next(self._rows, attributes.get("table:number-rows-repeated", "1"))
            self._columns = range(0)
            if (visibility := attributes.get("table:visibility", "visible")) != "visible":
                is_folded = visibility == "filter" or any(self._groups_closed)
                (self._table.folded if is_folded else self._table.hidden).append(self._rows)
        elif tag == "table:table":
            self._table = self.tables[attributes.get("table:name", "")] = _Table()
            self._rows = range(0)
        elif tag == "table:table-row-group":
            self._groups_closed.append(attributes.get("table:display") == "false")
        elif tag == "table:null-date":
            self.epoch = date.fromisoformat(attributes.get("table:date-value", str(EPOCH_1900))[:10])

    def _end(self, tag: str) -> None:
        if tag == "office:annotation":
            self._pieces.clear()
        elif tag == "table:table-row-group":
            self._groups_closed.pop()
        elif tag in _CELLS and self._number:
            shown = "".join(self._pieces).strip()
            if "%" in shown:
                shown = f"{self._number.replace('.', ',')} %"
            elif not self._number.removesuffix(".0").isdecimal() or _PLAIN_FIGURE.fullmatch(shown):
                return
            self._table.shown.update(dict.fromkeys(product(self._rows, self._columns), shown))

    def _cell(self, attributes: Attributes) -> None:
        table, kind = self._table, attributes.get("office:value-type")
        self._pieces.clear()
        self._number = attributes.get("office:value", "") if kind == "float" else ""
        height, width = (int(attributes.get(f"table:number-{it}-spanned", 1)) for it in ("rows", "columns"))
        if height * width > 1:
            top, left = self._rows.start, self._columns.start
            table.merges.append(Merge(range(top, top + height), range(left, left + width)))
        is_formula, is_typed = "table:formula" in attributes, kind or "calcext:value-type" in attributes
        self._is_untyped = is_formula and not is_typed
        if not is_typed and not is_formula:
            return
        table.reach(self._rows.stop, self._columns.stop)
        limits.check_extent(rows=table.height, cells=table.height * table.width)
        positions = list(product(self._rows, self._columns))
        if attributes.get("calcext:value-type") == "error":
            table.errors.update(dict.fromkeys(positions, _ERROR))
        elif kind == "percentage":
            table.percentages.update(positions)
        if is_formula:
            table.formulas.update(positions)
            if not is_typed or (kind in {"float", "percentage"} and "office:value" not in attributes):
                table.errors.update(dict.fromkeys(positions, UNCALCULATED.text))


def _next(previous: range, repeats: str) -> range:
    return range(previous.stop, previous.stop + int(repeats))

"""The cells of an HTML table, which many programs export under the name `.xls`."""

import re
from html.parser import HTMLParser

from common.problems import Refused
from common.tables import limits
from common.tables.cells import Cell, SharedCells, is_blank, written_cell
from common.tables.encodings import TextFile, opening
from common.tables.sheet import Merge, Sheet
from common.translation import gettext as _

_HTML = re.compile(
    r"\s*(?=<).*?<(?:!doctype html|html|head|meta|body|style|div|table)\b", re.IGNORECASE | re.DOTALL
)
_NOT_DISPLAYED = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_QUOTED_FORMULA = re.compile(r'^="([^"]*)"$')
_WIDEST_SPAN = 1000


def is_html(content: bytes) -> bool:
    return bool(_HTML.match(opening(content)))


def read_html(content: bytes) -> Sheet:
    """The page's tables one below another, as a spreadsheet opens them."""
    file, scan = TextFile(content, is_markup=True), _PageScan()
    for piece in file.pieces():
        scan.feed(piece)
    scan.close()
    if scan.open_tables:
        raise Refused(_("El archivo parece cortado: su tabla no termina. Vuelva a exportarlo."))
    if not (sheet := scan.sheet):
        raise Refused(
            _("El archivo es una página web, y no es una tabla. Ábralo en Excel y guárdelo como XLSX.")
        )
    sheet.square()
    sheet.spread(scan.merges)
    sheet.remarks += file.remarks()
    return sheet


def _cell(text: str) -> Cell:
    return written_cell(_QUOTED_FORMULA.sub(r"\1", re.sub(r"[ \t\r\n]+", " ", text).strip(" ")))


def _span(written: str | None) -> int:
    return max(int(written), 1) if written and re.fullmatch("[0-9]{1,7}", written) else 1


class _PageScan(HTMLParser):
    """A row or a cell ends where the next begins, since HTML lets their end tags be left out."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet, self.open_tables = Sheet(), 0
        self.merges: list[Merge] = []
        self._spanning: list[Merge] = []
        self._shared = SharedCells(_cell)
        self._cells: list[Cell] = []
        self._pieces: list[str] = []
        self._place: int | None = None
        self._number = self._count = 0
        self._in_row = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in {"td", "th"} and self.open_tables:
            self._start_cell(dict(attrs))
        elif tag == "tr":
            self._start_row(dict(attrs))
        elif tag == "table":
            self._end_row()
            self.open_tables += 1
            self._number += bool(self.sheet)
        elif tag in {"br", "p", "div"}:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in {"td", "th"}:
            self._end_cell()
        elif tag == "tr":
            self._end_row()
        elif tag == "table" and self.open_tables:
            self._end_row()
            self.open_tables -= 1
            self._spanning.clear()

    def handle_data(self, data: str) -> None:
        if self._place is not None and not self.cdata_elem:
            self._pieces.append(data)

    def _start_row(self, attributes: dict[str, str | None]) -> None:
        self._end_row()
        self._spanning = [merge for merge in self._spanning if self._number in merge.rows]
        self._number += 1
        self._in_row = True
        if "hidden" in attributes or _NOT_DISPLAYED.search(attributes.get("style") or ""):
            self.sheet.hidden_rows.add(self._number)

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        self._end_cell()
        if not self._in_row:
            self._start_row({})
        place = len(self._cells)
        while any(place in merge.columns for merge in self._spanning):
            place += 1
        height, width = _span(attributes.get("rowspan")), min(_span(attributes.get("colspan")), _WIDEST_SPAN)
        self._count += place + width - len(self._cells)
        limits.check_extent(rows=self._number, cells=self._count)
        self._cells.extend([None] * (place + width - len(self._cells)))
        self._place = place
        if height > 1:
            self._spanning.append(
                Merge(range(self._number - 1, self._number - 1 + height), range(place, place + width))
            )
            self.merges.append(self._spanning[-1])

    def _end_cell(self) -> None:
        if self._place is not None:
            self._cells[self._place] = self._shared["".join(self._pieces)]
        self._place, self._pieces = None, []

    def _end_row(self) -> None:
        self._end_cell()
        if not is_blank(self._cells):
            self.sheet.put(self._number, self._cells)
        self._cells, self._in_row = [], False

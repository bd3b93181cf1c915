"""The percentages, errors and extent of each sheet of an ODS workbook."""

from itertools import product
from zipfile import ZipFile

from common.tables import limits
from common.tables.markup import Attributes, Markup, walk

CONTENT_PART = "content.xml"

_ERROR = "#ERROR"


def ods_markup(archive: ZipFile) -> dict[str, Markup]:
    scan = _ContentScan()
    walk(archive, CONTENT_PART, scan.element)
    return scan.markups


class _ContentScan:
    """One element can stand for many repeated rows or columns, so the position is a pair of ranges."""

    def __init__(self) -> None:
        self.markups: dict[str, Markup] = {}
        self._markup = Markup()
        self._rows = self._columns = range(0)

    def element(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self._markup = self.markups[attributes.get("table:name", "")] = Markup()
            self._rows = range(0)
        elif tag == "table:table-row":
            self._rows = _next(self._rows, attributes.get("table:number-rows-repeated", "1"))
            self._columns = range(0)
        elif tag in {"table:table-cell", "table:covered-table-cell"}:
            self._columns = _next(self._columns, attributes.get("table:number-columns-repeated", "1"))
            self._cell(attributes)

    def _cell(self, attributes: Attributes) -> None:
        kind = attributes.get("office:value-type")
        if kind is None and "calcext:value-type" not in attributes:
            return
        markup = self._markup
        markup.reach(self._rows.stop, self._columns.stop)
        limits.check_extent(rows=markup.height, cells=markup.height * markup.width)
        positions = product(self._rows, self._columns)
        if attributes.get("calcext:value-type") == "error":
            markup.errors.update(dict.fromkeys(positions, _ERROR))
        elif kind == "percentage":
            markup.percentages.update(positions)


def _next(previous: range, repeats: str) -> range:
    return range(previous.stop, previous.stop + int(repeats))

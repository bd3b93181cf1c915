"""The percentages, errors and extent of each sheet of an XLSX workbook."""

from functools import cache
from string import ascii_uppercase, digits
from zipfile import ZipFile

from common.tables.cells import is_percent_format
from common.tables.markup import Attributes, Markup, walk

WORKBOOK_PART = "xl/workbook.xml"

_LINKS_PART = "xl/_rels/workbook.xml.rels"
_STYLES_PART = "xl/styles.xml"
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_FORMULA_WITHOUT_VALUE = "=…"


def xlsx_markup(archive: ZipFile) -> dict[str, Markup]:
    targets = {link["Id"]: link["Target"] for link in _elements(archive, _LINKS_PART, "Relationship")}
    percent_styles = _percent_styles(archive) if _STYLES_PART in archive.namelist() else set()
    markups = {}
    for sheet in _elements(archive, WORKBOOK_PART, "sheet"):
        target = targets[sheet["id"]]
        scan = _SheetScan(percent_styles)
        walk(archive, target[1:] if target.startswith("/") else f"xl/{target}", scan.element, scan.text)
        markups[sheet["name"]] = scan.markup
    return markups


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _elements(archive: ZipFile, path: str, wanted: str) -> list[Attributes]:
    found = []

    def collect(tag: str, attributes: Attributes) -> None:
        if _local(tag) == wanted:
            found.append({_local(name): value for name, value in attributes.items()})

    walk(archive, path, collect)
    return found


def _percent_styles(archive: ZipFile) -> set[int]:
    codes = dict(_BUILT_IN_FORMATS)
    format_ids = []
    section = ""

    def collect(tag: str, attributes: Attributes) -> None:
        nonlocal section
        tag = _local(tag)
        if tag in {"numFmts", "cellStyleXfs", "cellXfs", "dxfs"}:
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[attributes["numFmtId"]] = attributes["formatCode"]
        elif (section, tag) == ("cellXfs", "xf"):
            format_ids.append(attributes.get("numFmtId", ""))

    walk(archive, _STYLES_PART, collect)
    return {style for style, key in enumerate(format_ids) if is_percent_format(codes.get(key, ""))}


@cache
def _column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + ascii_uppercase.index(letter) + 1
    return index - 1


class _SheetScan:
    def __init__(self, percent_styles: set[int]) -> None:
        self.markup = Markup()
        self._percent_styles = percent_styles
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._tag = ""
        self._past_cells = False

    def element(self, tag: str, attributes: Attributes) -> None:
        self._tag = tag = _local(tag)
        if tag == "c":
            self._cell = attributes
            if reference := attributes.get("r"):
                letters = reference.rstrip(digits)
                self._row, self._column = int(reference[len(letters) :]) - 1, _column_index(letters)
            else:
                self._column += 1
        elif tag in {"dataValidations", "conditionalFormatting", "sparklines"}:
            # These follow the cells, and keep formulas of their own under the same tag.
            self._past_cells = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag in {"v", "is", "f"} and not self._past_cells:
            self.markup.reach(self._row + 1, self._column + 1)
            if int(self._cell.get("s", 0)) in self._percent_styles:
                self.markup.percentages.add((self._row, self._column))
            # A formula of type "str" may rightly give an empty text.
            if tag == "f" and self._cell.get("t") != "str":
                self.markup.errors[self._row, self._column] = _FORMULA_WITHOUT_VALUE

    def text(self, text: str) -> None:
        if self._tag != "v" or text.isspace():
            return
        if self._cell.get("t") == "e":
            self.markup.errors[self._row, self._column] = text
        else:
            self.markup.errors.pop((self._row, self._column), None)

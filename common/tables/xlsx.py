"""The sheets of an XLSX workbook. Calamine would hold a large one several times over."""

import posixpath
from zipfile import ZipFile

from common.tables import limits
from common.tables.cells import Cell, Percentage, Unreadable
from common.tables.markup import Attributes, Markup, walk
from common.tables.sheet import EPOCH_1900, EPOCH_1904, Calculation, Sheet
from common.tables.xlsx_cells import TRUE, SheetScan, area, local, shared_strings

WORKBOOK_PART = "xl/workbook.xml"

_DATE_FORMATS = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59))
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "11": "0.00E+00"} | {
    str(key): "d/m/y" for key in _DATE_FORMATS
}


def read_xlsx(archive: ZipFile) -> dict[str, Sheet]:
    book, links = _elements(archive, WORKBOOK_PART), _links(archive, WORKBOOK_PART)
    parts = {"styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"} | dict(links.values())
    present = set(archive.namelist())
    codes = _format_codes(archive, parts["styles"]) if parts["styles"] in present else {}
    strings = shared_strings(archive, parts["sharedStrings"]) if parts["sharedStrings"] in present else []
    settings = {
        name: value for tag, it in book if tag in {"workbookPr", "calcPr"} for name, value in it.items()
    }
    sheets, cells = {}, 0
    for entry in (attributes for tag, attributes in book if tag == "sheet"):
        kind, path = links[entry["id"]]
        if kind in {"chartsheet", "dialogsheet"}:
            continue
        sheet = sheets[entry["name"]] = Sheet(is_hidden=entry.get("state", "visible") != "visible")
        sheet.epoch = EPOCH_1904 if settings.get("date1904") in TRUE else EPOCH_1900
        sheet.calculation = _calculation(settings)
        SheetScan(sheet, strings, codes, _filtered_tables(archive, path)).read(archive, path)
        cells += sum(map(len, sheet))
        limits.check_extent(rows=len(sheet), cells=cells)
    return sheets


def xlsx_markup(archive: ZipFile) -> dict[str, Markup]:
    """The percentages, errors and extent of each sheet."""
    return {name: _markup(sheet) for name, sheet in read_xlsx(archive).items()}


def _markup(sheet: list[list[Cell]]) -> Markup:
    markup = Markup(len(sheet), max(map(len, sheet), default=0))
    for row, cells in enumerate(sheet):
        for column, cell in enumerate(cells):
            if isinstance(cell, Percentage):
                markup.percentages.add((row, column))
            elif isinstance(cell, Unreadable):
                markup.errors[row, column] = cell.text
    return markup


def _calculation(settings: Attributes) -> Calculation:
    if settings.get("fullCalcOnLoad") in TRUE:
        return Calculation.PENDING
    return Calculation.MANUAL if settings.get("calcMode") == "manual" else Calculation.DONE


def _elements(archive: ZipFile, path: str) -> list[tuple[str, Attributes]]:
    found = []

    def collect(tag: str, attributes: Attributes) -> None:
        found.append((local(tag), {local(name): value for name, value in attributes.items()}))

    walk(archive, path, collect)
    return found


def _links(archive: ZipFile, path: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that this one refers to, by id."""
    folder, name = posixpath.split(path)
    if (links := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return {}
    return {
        link["Id"]: (
            posixpath.basename(link.get("Type", "")),
            posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
        )
        for tag, link in _elements(archive, links)
        if tag == "Relationship"
    }


def _filtered_tables(archive: ZipFile, path: str) -> list[range]:
    """The rows of the sheet's tables that have a filter set."""
    tables = (
        dict(_elements(archive, part)) for kind, part in _links(archive, path).values() if kind == "table"
    )
    return [area(table["table"]["ref"]).rows for table in tables if "filterColumn" in table]


def _format_codes(archive: ZipFile, path: str) -> dict[str, str]:
    """By the number of the cells' style."""
    codes, keys, section = dict(_BUILT_IN_FORMATS), [], ""
    for tag, attributes in _elements(archive, path):
        if tag in {"numFmts", "cellStyleXfs", "cellXfs", "dxfs"}:
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[attributes["numFmtId"]] = attributes["formatCode"]
        elif (section, tag) == ("cellXfs", "xf"):
            keys.append(attributes.get("numFmtId", ""))
    return {str(style): codes[key] for style, key in enumerate(keys) if key in codes}

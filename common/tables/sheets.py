"""From a file of any format to its sheets of cells. The content tells the format, not the name."""

import io
from collections.abc import Sequence
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from common.problems import Refused
from common.tables import limits
from common.tables.cells import Grid, Unreadable, is_blank, spreadsheet_cell
from common.tables.columns import Column
from common.tables.delimited import read_delimited
from common.tables.markup import Markup
from common.tables.ods import CONTENT_PART, ods_markup
from common.tables.sheet import Sheet
from common.tables.xls import read_xls
from common.tables.xlsx import WORKBOOK_PART, xlsx_markup
from common.translation import gettext as _

_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def read_sheets(
    content: bytes, *, expected: Sequence[Column] = (), with_hidden: bool = False
) -> dict[str, Sheet]:
    """The visible sheets by name, each from cell A1. A CSV file is one sheet, with an empty name.

    The `expected` columns help to tell a CSV file's delimiter.
    """
    limits.check_file_size(len(content))
    if content.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE)):
        sheets = _read_workbook(content)
    else:
        sheets = {"": read_delimited(content, expected)}
    if all(is_blank(row) for grid in sheets.values() for row in grid):
        raise Refused(_("El archivo está vacío. Debe tener una fila de cabecera y, debajo, los datos."))
    return {name: Sheet(grid) for name, grid in sheets.items()}


def _read_workbook(content: bytes) -> dict[str, Grid]:
    try:
        return read_xls(content) if content.startswith(_XLS_SIGNATURE) else _read_zipped(content)
    except Refused:
        raise
    except BaseException as error:
        # Damage surfaces as any kind of exception, and a panic in calamine's Rust is not even one.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise Refused(
            _(
                "No se puede abrir el libro: está dañado, incompleto o protegido con contraseña. "
                "Guárdelo de nuevo, sin contraseña, como XLSX, ODS o CSV."
            )
        ) from error


def _read_zipped(content: bytes) -> dict[str, Grid]:
    with ZipFile(io.BytesIO(content)) as archive:
        markups = _markups(archive)
    limits.check_extent(
        rows=max(markup.height for markup in markups.values()),
        cells=sum(markup.height * markup.width for markup in markups.values()),
    )
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        return {
            sheet.name: _grid(book.get_sheet_by_name(sheet.name), markups[sheet.name])
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        }


def _markups(archive: ZipFile) -> dict[str, Markup]:
    limits.check_unpacked_size(sum(part.file_size for part in archive.infolist()))
    # The checksums also expose a part that is bigger than it claims.
    if damaged := archive.testzip():
        raise BadZipFile(damaged)
    if WORKBOOK_PART in archive.namelist():
        return xlsx_markup(archive)
    if CONTENT_PART in archive.namelist():
        return ods_markup(archive)
    raise Refused(_("El archivo comprimido no es una hoja de cálculo. Se admiten CSV, XLSX, XLS y ODS."))


def _grid(sheet: CalamineSheet, markup: Markup) -> Grid:
    grid: Grid = [
        [
            spreadsheet_cell(value, percent=(row, column) in markup.percentages)
            for column, value in enumerate(values)
        ]
        for row, values in enumerate(sheet.to_python(skip_empty_area=False))
    ]
    if markup.errors:
        # Calamine trims the edges it takes for blank, and an error may lie there.
        grid.extend([] for _row in range(markup.height - len(grid)))
        for cells in grid:
            cells.extend([None] * (markup.width - len(cells)))
    for (row, column), text in markup.errors.items():
        grid[row][column] = Unreadable(text)
    return grid

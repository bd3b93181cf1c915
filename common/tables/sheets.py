"""From a file of any format to its sheets of cells. The content tells the format, not the name."""

import io
from collections.abc import Sequence
from zipfile import BadZipFile, ZipFile

from common.problems import Refused
from common.tables import limits
from common.tables.cells import is_blank
from common.tables.columns import Column
from common.tables.delimited import read_delimited
from common.tables.html import is_html, read_html
from common.tables.ods import CONTENT_PART, read_ods
from common.tables.sheet import Sheet
from common.tables.xls import read_xls
from common.tables.xlsx import WORKBOOK_PART, read_xlsx
from common.translation import gettext as _

_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def read_sheets(
    content: bytes, *, expected: Sequence[Column] = (), with_hidden: bool = False
) -> dict[str, Sheet]:
    """The visible sheets by name, each from cell A1. A CSV or HTML file is one sheet, with an empty name.

    The `expected` columns help to tell a CSV file's delimiter.
    """
    limits.check_file_size(len(content))
    if content.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE)):
        sheets = _read_workbook(content)
    else:
        sheets = {"": read_html(content) if is_html(content) else read_delimited(content, expected)}
    visible = {name: sheet for name, sheet in sheets.items() if not sheet.is_hidden}
    if all(is_blank(row) for sheet in visible.values() for row in sheet):
        raise Refused(_("El archivo está vacío. Debe tener una fila de cabecera y, debajo, los datos."))
    return sheets if with_hidden else visible


def _read_workbook(content: bytes) -> dict[str, Sheet]:
    try:
        return (
            read_xls(content, with_hidden=True)
            if content.startswith(_XLS_SIGNATURE)
            else _read_zipped(content)
        )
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


def _read_zipped(content: bytes) -> dict[str, Sheet]:
    with ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked_size(sum(part.file_size for part in archive.infolist()))
        # The checksums also expose a part that is bigger than it claims.
        if damaged := archive.testzip():
            raise BadZipFile(damaged)
        if WORKBOOK_PART in archive.namelist():
            return read_xlsx(archive)
        if CONTENT_PART in archive.namelist():
            return read_ods(content, archive)
    raise Refused(_("El archivo comprimido no es una hoja de cálculo. Se admiten CSV, XLSX, XLS y ODS."))

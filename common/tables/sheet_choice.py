"""Which sheet of a workbook holds the table, and what is to be said of the others."""

from collections.abc import Sequence
from itertools import islice

from common.problems import Problem, Refused
from common.tables.cells import is_blank
from common.tables.columns import Column
from common.tables.headers import Header, find_header
from common.tables.sheet import Sheet
from common.tables.sheets import read_sheets
from common.translation import gettext as _

_GUIDE_WIDTH = 5


def data_sheet(content: bytes, columns: Sequence[Column]) -> Sheet:
    """The sheet that holds the table, among notes and lists. Reading one of two would lose rows."""
    sheets = read_sheets(content, expected=columns, with_hidden=True)
    found = {name: header for name, sheet in sheets.items() if (header := find_header(sheet, columns))}
    headers = {name: header for name, header in found.items() if not sheets[name].is_hidden}
    if not headers:
        return max((sheet for sheet in sheets.values() if not sheet.is_hidden), key=len)
    with_rows = {name: header for name, header in found.items() if _has_rows(sheets[name], header.number)}
    filled = {name: it for name, it in headers.items() if name in with_rows and not it.missing(columns)}
    candidates = filled or headers
    best = max(candidates, key=lambda name: len(candidates[name].positions))
    # A sheet of notes may well mention one column.
    tables = {
        name: it
        for name, it in with_rows.items()
        if len(it.positions) >= min(2, len(headers[best].positions))
    }
    if len(rivals := [name for name in filled if name in tables]) > 1:
        raise Refused(
            _("Varias hojas tienen esta tabla (%(names)s). Júntelas en una o deje solo la que quiera cargar.")
            % {"names": ", ".join(f"«{name}»" for name in rivals)}
        )
    for name, sheet in sheets.items():
        if name == best or _is_guide(sheet, columns):
            continue
        if not sheet.is_hidden and filled and name in tables:
            _refuse_misspelt(name, tables[name], headers[best], columns)
        if sheet.is_hidden and name in tables:
            message = _("La hoja «%(name)s» tiene columnas de esta tabla, pero está oculta y no se carga.")
        elif not sheet.is_hidden and _has_rows(sheet, 0):
            message = _("La hoja «%(name)s» no se carga. Solo se lee la hoja «%(read)s».")
        else:
            continue
        sheets[best].remarks.append(Problem(message % {"name": name, "read": best}))
    return sheets[best]


def _has_rows(sheet: Sheet, below: int) -> bool:
    return not all(map(is_blank, islice(sheet, below, None)))


def _is_guide(sheet: Sheet, columns: Sequence[Column]) -> bool:
    """Our template explains the columns on a sheet that lists their names, in any language."""
    if not 1 < len(sheet) <= len(columns) + 1 or len(sheet[0]) != _GUIDE_WIDTH:
        return False
    names = {column.name for column in columns}
    return all(cells[0] in names for cells in sheet[1:])


def _refuse_misspelt(name: str, header: Header, chosen: Header, columns: Sequence[Column]) -> None:
    missing, shared = header.missing(columns), header.positions.keys() & chosen.positions.keys()
    if missing and len(header.unknown()) >= len(missing) and len(shared) * 2 >= len(chosen.positions):
        raise Refused(
            _(
                "La hoja «%(name)s» parece tener esta misma tabla, pero en su cabecera falta: %(names)s. "
                "Junte sus filas con las demás en una sola hoja, o quítela del libro."
            )
            % {"name": name, "names": ", ".join(column.label for column in missing)}
        )

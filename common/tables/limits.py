"""How much a file may hold, so that one upload cannot exhaust the server's memory."""

from typing import IO
from zipfile import BadZipFile, ZipFile

from common import formats
from common.problems import Refused
from common.translation import gettext as _

MEGABYTE = 2**20
MAX_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_ROWS = 1_000_000
MAX_CELLS = 50_000_000
MAX_XLSX_ROWS = 2**20 - 1
"""Excel's own limit, less the header."""


def stated() -> str:
    return _("Hasta %(size)s MB (%(unpacked)s MB al descomprimir), %(rows)s filas y %(cells)s celdas.") % {
        "size": formats.number(MAX_BYTES // MEGABYTE),
        "unpacked": formats.number(MAX_UNPACKED_BYTES // MEGABYTE),
        "rows": formats.number(MAX_ROWS),
        "cells": formats.number(MAX_CELLS),
    }


def check_unopened(file: IO[bytes], size: int) -> None:
    """The limits that can be told at once, without reading any row."""
    check_file_size(size)
    try:
        with ZipFile(file) as archive:
            check_unpacked_size(sum(part.file_size for part in archive.infolist()))
    except (BadZipFile, NotImplementedError, ValueError, OSError):
        return  # Not an archive, or a damaged one: the reader will say which.
    finally:
        file.seek(0)


def check_fits_xlsx(rows: int) -> None:
    if rows > MAX_XLSX_ROWS:
        raise Refused(
            _("Son %(rows)s filas, y en una hoja de Excel caben %(limit)s. Filtre la lista o exporte a CSV.")
            % {"rows": formats.number(rows), "limit": formats.number(MAX_XLSX_ROWS)}
        )


def check_file_size(size: int) -> None:
    if size > MAX_BYTES:
        raise Refused(
            _("El archivo ocupa más de %(limit)d MB. Divídalo en varios.") % {"limit": MAX_BYTES // MEGABYTE}
        )


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise Refused(
            _("El libro ocupa más de %(limit)d MB al descomprimirlo. Divídalo o guárdelo como CSV.")
            % {"limit": MAX_UNPACKED_BYTES // MEGABYTE}
        )


def check_extent(*, rows: int, cells: int) -> None:
    """`rows` includes the header, which is not held against the limit."""
    if rows > MAX_ROWS + 1:
        raise Refused(
            _("La tabla tiene más de %(limit)s filas. Divídala en varios archivos.")
            % {"limit": formats.number(MAX_ROWS)}
        )
    if cells > MAX_CELLS:
        raise Refused(
            _("El archivo abarca más de %(limit)s celdas. Borre lo que quede fuera de la tabla o divídalo.")
            % {"limit": formats.number(MAX_CELLS)}
        )

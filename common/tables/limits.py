"""How much a file may hold, so that one upload cannot exhaust the server's memory."""

from common import formats
from common.problems import Refused
from common.translation import gettext as _

MEGABYTE = 2**20
MAX_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 1000 * MEGABYTE
MAX_ROWS = 1_000_000
MAX_CELLS = 50_000_000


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

"""Finding the header row, and which column each of its titles names."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import count

from common.parsing.words import fold
from common.problems import Problem, Refused
from common.tables.cells import Cell, Grid, as_text
from common.tables.columns import Column, Kind
from common.translation import gettext as _

ROWS_SEARCHED = 100

_CONNECTIVES = re.compile(r"\b(?:de|del|la|of)\b|\bd['’]", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Header:
    """`positions` gives, by column name, every place where its title appears."""

    number: int
    titles: list[str]
    positions: dict[str, list[int]]

    def missing(self, columns: Sequence[Column]) -> list[Column]:
        return [column for column in columns if column.required and column.name not in self.positions]

    def unknown(self) -> list[str]:
        known = {place for places in self.positions.values() for place in places}
        return [title for place, title in enumerate(self.titles) if title and place not in known]


def find_header(grid: Grid, columns: Sequence[Column]) -> Header | None:
    """The first of the top rows that names the most columns; whatever is above it is a title."""
    headers = map(header_reader(columns), count(1), grid[:ROWS_SEARCHED])
    return max((it for it in headers if it.positions), key=lambda it: len(it.positions), default=None)


def header_reader(columns: Sequence[Column]) -> Callable[[int, list[Cell]], Header]:
    """Takes any row, with its number, for a header."""
    names = _names_by_key(columns)

    def read(number: int, cells: list[Cell]) -> Header:
        titles = [as_text(cell) for cell in cells]
        positions: dict[str, list[int]] = {}
        for place, title in enumerate(titles):
            if title and (name := names.get(_key(title))):
                positions.setdefault(name, []).append(place)
        return Header(number, titles, positions)

    return read


def likeliest_header(grid: Grid, columns: Sequence[Column]) -> Header:
    """Where no title is known, the first of the top rows that has the most texts."""
    rows = (
        Header(number, list(map(as_text, cells)), {}) for number, cells in enumerate(grid[:ROWS_SEARCHED], 1)
    )
    return find_header(grid, columns) or max(
        rows, key=lambda row: len(row.unknown()), default=Header(1, [], {})
    )


def checked_header(grid: Grid, columns: Sequence[Column]) -> Header:
    header = find_header(grid, columns)
    if header is None:
        expected = [column for column in columns if column.required] or columns
        raise Refused(
            _("No se encuentra la fila de cabecera. Debe nombrar las columnas: %(names)s.")
            % {"names": ", ".join(column.name for column in expected)}
        )
    problems = [_lack(missing, header)] if (missing := header.missing(columns)) else []
    problems += [
        Problem(
            _("La columna está repetida (%(titles)s). Deje solo una.")
            % {"titles": ", ".join(f"«{header.titles[place]}»" for place in places)},
            header.number,
            name,
        )
        for name, places in header.positions.items()
        if len(places) > 1
    ]
    keys = set(map(_key, header.titles))
    problems += [
        Problem(_("El archivo no tiene ninguna columna con este título."), header.number, column.name, title)
        for column in columns
        for title in column.assigned
        if _key(title) not in keys
    ]
    if problems:
        raise Refused(problems)
    return header


def _lack(missing: list[Column], header: Header) -> Problem:
    if len(missing) == 1:
        message = _("Falta esta columna, que es obligatoria. Añádala a la cabecera.")
        return Problem(message, header.number, missing[0].name)
    message = _(
        "Faltan columnas obligatorias: %(names)s. "
        "Añádalas a la cabecera, o compruebe que es el archivo que quería cargar."
    )
    return Problem(message % {"names": ", ".join(column.label for column in missing)}, header.number)


@lru_cache(4096)
def _key(title: str) -> str:
    """`Daño %` is `dano_pct`, and `Fecha de efecto` is `fecha_efecto`."""
    return fold(_CONNECTIVES.sub("", title.replace("_", " ")).replace("%", "pct"))


def _names_by_key(columns: Sequence[Column]) -> dict[str, str]:
    titled = [(_key(title), column) for column in columns for title in (column.name, *column.aliases)]
    with_sign = {f"{key}pct": column.name for key, column in titled if column.kind is Kind.PERCENT}
    own_names = {_key(column.name): column.name for column in columns}
    assigned = {_key(title): column.name for column in columns for title in column.assigned}
    return with_sign | {key: column.name for key, column in titled} | own_names | assigned

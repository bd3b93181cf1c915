"""Finding the header row, and which column each of its titles names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from common.parsing.words import fold
from common.problems import Problem, Refused
from common.tables.cells import Grid, as_text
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
    names = _names_by_key(columns)
    headers = []
    for number, cells in enumerate(grid[:ROWS_SEARCHED], start=1):
        titles = [as_text(cell) for cell in cells]
        positions: dict[str, list[int]] = {}
        for place, title in enumerate(titles):
            if title and (name := names.get(_key(title))):
                positions.setdefault(name, []).append(place)
        if positions:
            headers.append(Header(number, titles, positions))
    return max(headers, key=lambda header: len(header.positions), default=None)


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
    problems = [
        Problem(
            _("Falta esta columna, que es obligatoria. Añádala a la cabecera."), header.number, column.name
        )
        for column in header.missing(columns)
    ]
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


def _key(title: str) -> str:
    """`Daño %` is `dano_pct`, and `Fecha de efecto` is `fecha_efecto`."""
    return fold(_CONNECTIVES.sub("", title.replace("_", " ")).replace("%", "pct"))


def _names_by_key(columns: Sequence[Column]) -> dict[str, str]:
    titled = [(_key(title), column) for column in columns for title in (column.name, *column.aliases)]
    with_sign = {f"{key}pct": column.name for key, column in titled if column.kind is Kind.PERCENT}
    own_names = {_key(column.name): column.name for column in columns}
    assigned = {_key(title): column.name for column in columns for title in column.assigned}
    return with_sign | {key: column.name for key, column in titled} | own_names | assigned

"""A tariff row as it is stored (text) and as it is used (conditions and exact values)."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from common.problems import Problem, Refused
from common.translation import gettext as _
from tariffs.rulebook.cells import Word
from tariffs.rulebook.conditions import Condition, parse_condition
from tariffs.rulebook.schema import TableSpec
from tariffs.rulebook.texts import citation
from tariffs.rulebook.vocabulary import Basis

_BASES = frozenset(Basis)


@dataclass(frozen=True, slots=True)
class StoredRow:
    table: str
    cells: Mapping[str, str]
    clause: str
    basis: str
    note: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    spec: TableSpec
    number: int
    when: Mapping[str, Condition]
    values: Mapping[str, Any]
    specificity: tuple[bool, ...]
    clause: str
    basis: Basis
    note: str
    is_unofficial_figure: bool

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    @property
    def citation(self) -> str:
        """Its clause, for the reader."""
        return citation(self.clause)


def parse_row(spec: TableSpec, stored: StoredRow, number: int) -> Row:
    """Read a row, or refuse it with every fault that it has."""
    problems: list[Problem] = []

    def fault(label: str, message: str, text: str = "") -> None:
        problems.append(Problem(message, row=number, field=f"{spec.title} · {label}", value=text))

    when: dict[str, Condition] = {}
    values: dict[str, Any] = dict.fromkeys(column.name for column in spec.values)
    # Tested in this order: the key narrows the most, and the weakest conditions are the cheapest to know.
    for column in (*filter(None, [spec.key]), *reversed(spec.conditions), *spec.values):
        is_value = column.name in values
        if not (text := stored.cells.get(column.name, "").strip()):
            if column is spec.key or (is_value and column.required):
                fault(column.label, _("falta el valor"))
            continue
        try:
            if is_value:
                values[column.name] = column.cell.parse(text)
            else:
                when[column.name] = parse_condition(text, column.cell)
        except Refused as refusal:
            fault(column.label, str(refusal), text)
    for name in sorted(stored.cells.keys() - spec.columns.keys()):
        fault(name, _("la tabla no tiene esta columna"))
    if not stored.clause.strip():
        fault(_("Cláusula"), _("cada fila debe citar su cláusula"))
    if stored.basis not in _BASES:
        fault(_("Origen"), _("se espera %(accepted)s") % {"accepted": Word(Basis).accepted()}, stored.basis)
    if problems:
        raise Refused(problems)
    return Row(
        spec=spec,
        number=number,
        when=MappingProxyType(when),
        values=MappingProxyType(values),
        specificity=tuple(column.name in when for column in spec.conditions),
        clause=stored.clause,
        basis=Basis(stored.basis),
        note=stored.note,
        is_unofficial_figure=bool(values) and not Basis(stored.basis).is_official,
    )

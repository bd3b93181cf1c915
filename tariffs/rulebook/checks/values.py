"""Faults that one row shows by itself."""

from collections.abc import Iterable, Iterator
from datetime import date

from common.problems import Refused
from common.translation import gettext as _
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.cells import Code, Several
from tariffs.rulebook.checks.faults import Fault
from tariffs.rulebook.conditions import Range, named_values
from tariffs.rulebook.entries import by_table
from tariffs.rulebook.outcomes import samples
from tariffs.rulebook.rows import Row, StoredRow, parse_row
from tariffs.rulebook.tables import SPECS
from tariffs.rulebook.vocabulary import DeductibleKind, Guarantee, Parameter, StageKind

_LONGEST_COVER_MONTHS = 120


def bad_cells(rows: Iterable[StoredRow]) -> Iterator[Fault]:
    for table, stored in by_table(rows).items():
        if table not in SPECS:
            yield Fault(table, _("no existe esta tabla"))
            continue
        for number, row in enumerate(stored, start=1):
            try:
                parse_row(SPECS[table], row, number)
            except Refused as refusal:
                for problem in refusal.problems:
                    column = problem.field.removeprefix(f"{SPECS[table].title} · ")
                    yield Fault(table, problem.message, number, column)


def impossible_values(book: Rulebook) -> Iterator[Fault]:
    for name, table in book.tables.items():
        for row in table.rows:
            yield from _conditions(row)
            yield from _unknown_codes(book, row)
            if name in _RULES:
                yield from _RULES[name](row)


def _conditions(row: Row) -> Iterator[Fault]:
    for name, condition in row.when.items():
        if name in ("comarca", "municipality") and "province" not in row.when:
            yield Fault.at(row, name, _("sin provincia, vale para ese número en todas"), is_warning=True)
        if not isinstance(condition, Range):
            continue
        if row.spec.columns[name] is row.spec.key:
            yield Fault.at(row, name, _("esta columna admite valores sueltos, no un intervalo"))
        elif not any(
            value in condition for value in samples(row.spec.columns[name].cell, named_values(condition))
        ):
            yield Fault.at(row, name, _("ningún valor cabe en este intervalo"))


def _unknown_codes(book: Rulebook, row: Row) -> Iterator[Fault]:
    for name, column in row.spec.columns.items():
        cell = column.cell.item if isinstance(column.cell, Several) else column.cell
        if not isinstance(cell, Code) or not cell.defined_in:
            continue
        held = named_values(row.when[name]) if name in row.when else row.values.get(name) or ()
        for code in [held] if isinstance(held, str) else sorted(held):
            if code not in book[cell.defined_in].branches:
                words = {"code": code, "table": book[cell.defined_in].spec.title}
                yield Fault.at(row, name, _("«%(code)s» no está en la tabla «%(table)s»") % words)


def _stage(row: Row) -> Iterator[Fault]:
    if row["settles"] is Guarantee.INSTALLATIONS:
        yield Fault.at(row, "settles", _("las instalaciones se liquidan una a una, no en una etapa"))
    for name in ("carry", "lift_payable", "lift_counted"):
        if row[name] and row["method"] is not StageKind.PARCEL:
            yield Fault.at(row, name, _("solo una etapa por parcela puede sumar daños de otras"))


def _terms(row: Row) -> Iterator[Fault]:
    minimum, deductible = row["minimum"], row["deductible"]
    are_figures = not isinstance(minimum, str) and not isinstance(deductible, str)
    if are_figures and row["deductible_kind"] is DeductibleKind.ABSOLUTE and deductible > minimum:
        message = _("la franquicia supera el mínimo: habrá siniestros indemnizables que no cobren nada")
        yield Fault.at(row, "deductible", message, is_warning=True)


def _installation(row: Row) -> Iterator[Fault]:
    if row["full_value_age"] > row["max_age"]:
        yield Fault.at(row, "full_value_age", _("no puede superar la edad máxima"))


def _period(row: Row) -> Iterator[Fault]:
    if isinstance(row["starts"], date) and isinstance(row["ends"], date) and row["starts"] > row["ends"]:
        yield Fault.at(row, "starts", _("el inicio es posterior al final"))


def _end_choice(row: Row) -> Iterator[Fault]:
    if row["ripening_groups"] and len(row["ripening_groups"]) not in (1, len(row["dates"])):
        yield Fault.at(row, "ripening_groups", _("se espera un grupo para todas las fechas, o uno por fecha"))


def _fruit_sample(row: Row) -> Iterator[Fault]:
    if row["group_a_max"] is not None and row["group_a_max"] < row["group_a"]:
        yield Fault.at(row, "group_a_max", _("no puede ser menor que la depreciación del grupo A"))


def _curve_point(row: Row) -> Iterator[Fault]:
    if not isinstance(row.when.get("quantity_pct"), frozenset):
        yield Fault.at(row, "quantity_pct", _("cada punto necesita su porcentaje, no un intervalo"))


def _parameter(row: Row) -> Iterator[Fault]:
    for parameter in named_values(row.when["parameter"]):
        if parameter.endswith("_pct") and row["value"] > 100:
            yield Fault.at(row, "value", _("un porcentaje no puede pasar de 100"))
        if parameter is Parameter.COVER_MONTHS and row["value"] not in range(1, _LONGEST_COVER_MONTHS + 1):
            message = _("se espera un número entero de meses, de 1 a %(most)d")
            yield Fault.at(row, "value", message % {"most": _LONGEST_COVER_MONTHS})


def _gives_something(row: Row) -> Iterator[Fault]:
    if all(value is None for value in row.values.values()):
        yield Fault(row.spec.name, _("la fila no da ninguna cifra"), row.number)


_RULES = {
    "stages": _stage,
    "terms": _terms,
    "installations": _installation,
    "periods": _period,
    "end_choices": _end_choice,
    "fruit_samples": _fruit_sample,
    "bunch_curves": _curve_point,
    "parameters": _parameter,
    "tree_losses": _gives_something,
    "implied_traits": _gives_something,
}

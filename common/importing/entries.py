"""The rows that speak of one record, read as one."""

from collections.abc import Sequence
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from common.importing.attributes import blank_value, shown, value_of
from common.importing.columns import FieldColumn
from common.importing.intake import Intake
from common.tables import Row


class Entry:
    """A value may be on any of the rows, or on all. Rows that give different values are in error."""

    def __init__(self, intake: Intake, rows: Sequence[Row], columns: Sequence[FieldColumn]) -> None:
        self.intake, self.rows = intake, rows
        intake.reach(rows[0])
        self.columns = [column for column in columns if column.name in intake.present]
        self._sources: dict[str, Row] = {}
        if len(rows) > 1:
            for column in self.columns:
                self._reconcile(column.name)

    def _reconcile(self, name: str) -> None:
        for row in self.rows:
            value = row.values[name]
            if value is not None and value != (first := self._sources.setdefault(name, row)).values[name]:
                message = _("Contradice a la fila %(row)d, que dice «%(value)s». Deben coincidir.")
                self.intake.error(row, name, message % {"row": first.number, "value": first.written(name)})

    def __getitem__(self, name: str) -> Any:
        return self._sources.get(name, self.rows[0]).values[name]

    def row(self, name: str) -> Row:
        """The row that gives the column's value, or else the first."""
        return self._sources.get(name, self.rows[0])

    def error(self, name: str, message: str) -> None:
        self.intake.error(self.row(name), name, message)

    def warn(self, name: str, message: str) -> None:
        self.intake.warn(self.row(name), name, message)

    @property
    def is_sound(self) -> bool:
        return self.intake.is_sound(self.rows, self.columns)

    def values(self, stored: models.Model | None = None) -> dict[str, Any]:
        """By attribute, for the columns in the file. Warns of each blank that erases a stored value."""
        columns = [column for column in self.columns if column.attribute]
        values = {column.attribute: self[column.name] for column in columns}
        if stored:
            for column in columns:
                if values[column.attribute] is None:
                    self._warn_of_erasing(column, stored)
        return values

    def _warn_of_erasing(self, column: FieldColumn, stored: models.Model) -> None:
        value = value_of(stored, column.attribute)
        if value != blank_value(type(stored), column.attribute):
            message = _("La celda en blanco borra el valor que había guardado: %(value)s.")
            self.warn(column.name, message % {"value": shown(value)})

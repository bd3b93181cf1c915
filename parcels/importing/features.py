"""A layer's features as the rows of a table, so that they pass the same checks as any other."""

import csv
import io
import math
from array import array
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from common import formats
from common.importing.intake import Intake
from common.importing.progress import attendant
from common.problems import Problem, Refused
from common.tables import Row, limits
from common.tables.headers import find_header
from parcels.importing.columns import COLUMNS, FEATURE, KEY
from parcels.importing.selection import Selection, reference_parts
from parcels.layers.files import too_large
from parcels.layers.layer import LayerSource
from parcels.layers.projection import Outline, Projection

MOST_SELECTED = 300_000
"""The attributes of all the features that are kept must fit in memory."""

_FIRST_ROW = 2
_PROGRESS_STEP = 10_000


def positions_in(layer: LayerSource) -> dict[str, list[int]]:
    header = find_header([list(layer.fields)], attendant().mapped(COLUMNS))
    return header.positions if header else {}


class FeatureTable:
    """`content` has the attributes that matter of the features that are kept, as CSV."""

    def __init__(self, layer: LayerSource, selection: Selection | None) -> None:
        self._layer = layer
        self._ids, self._rows = array("q"), array("q")
        self._has_outlines = False
        if not selection and layer.count > limits.MAX_ROWS:
            raise Refused(too_large())
        self.content = self._written(selection)

    @property
    def kept(self) -> int:
        return len(self._ids)

    def outlines(self, intake: Intake) -> dict[int, Outline]:
        """Those of the part in hand, by row number."""
        if not self._layer.is_drawn:
            return {}
        outlines, faults = {}, list[tuple[Row, str]]()
        shapes = self._layer.shapes_of([self._ids[row.number - _FIRST_ROW] for row in intake.rows])
        for row, shape in zip(intake.rows, shapes, strict=True):
            if shape is None or shape.is_empty:
                intake.warn(row, FEATURE.name, _("Este recinto viene sin contorno."))
                continue
            projection = self._projection
            try:
                outlines[row.number] = projection.outline(shape)
            except Refused as refusal:
                faults.append((row, str(refusal)))
        self._has_outlines |= bool(outlines)
        if faults and not self._has_outlines:
            message = _("No sirve ningún contorno de la capa «%(name)s». %(cause)s")
            raise Refused(message % {"name": self._layer.name, "cause": faults[0][1]})
        for row, cause in faults:
            intake.error(row, FEATURE.name, cause)
        return outlines

    def renumbered(self, problems: Iterable[Problem]) -> list[Problem]:
        """With the rows of the whole layer, in place of the table's."""
        return [
            replace(problem, row=self._in_layer(problem.row), also=tuple(map(self._in_layer, problem.also)))
            if problem.row
            else problem
            for problem in problems
        ]

    def _in_layer(self, row: int) -> int:
        return self._rows[row - _FIRST_ROW] if row >= _FIRST_ROW else row

    @cached_property
    def _projection(self) -> Projection:
        return Projection(self._layer)

    def _written(self, selection: Selection | None) -> bytes:
        layer, waiting, stage = self._layer, attendant(), _("Leyendo la capa")
        placed = [(name, place) for name, places in positions_in(layer).items() for place in places]
        names, places = zip(*placed, strict=True)
        text = io.TextIOWrapper(content := io.BytesIO(), "utf-8-sig", errors="replace", newline="")
        writer = csv.writer(text, delimiter=";")
        writer.writerow([FEATURE.name, KEY.name, *(layer.fields[place] for place in places)])
        for done, (id_, record) in enumerate(layer.features(places)):
            if done % _PROGRESS_STEP == 0:
                waiting.on_progress(stage, done, layer.count)
            parts = reference_parts(dict(zip(names, record, strict=True)))
            if selection and not selection.keeps(parts):
                continue
            self._ids.append(id_)
            self._rows.append(done + _FIRST_ROW)
            writer.writerow([done + _FIRST_ROW, ":".join(parts), *map(_cell, record)])
            if selection and self.kept > MOST_SELECTED:
                message = _("Se han elegido más de %(limit)s recintos. Cargue menos municipios cada vez.")
                raise Refused(message % {"limit": formats.number(MOST_SELECTED)})
        text.flush()
        return content.getvalue()


def _cell(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return None if math.isnan(value) else f"{Decimal(f'{value:.6f}').normalize():f}"

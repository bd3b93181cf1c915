"""Importing recintos from a layer or from a table of attributes."""

import csv
import io
import math
from collections.abc import Collection, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from common.importing.columns import column
from common.importing.intake import Intake, run_import
from common.importing.report import ImportReport
from common.parsing.numbers import DecimalMark
from common.problems import Refused
from common.tables import Kind
from common.tables.headers import find_header
from parcels.importing.access import LOAD_RECINTOS, authorise
from parcels.importing.columns import COLUMNS, NEEDED_PARTS
from parcels.importing.recintos import load_recintos
from parcels.layers.files import read_layers
from parcels.layers.layer import Layer
from parcels.layers.projection import Outline, Projection
from parcels.sigpac import SigpacReference

# Also keeps a feature with no attributes from passing for an empty row.
FEATURE = column("geometria", Kind.INTEGER)


def import_sigpac(
    content: bytes, *, by: User | None, dry_run: bool = False, decimal_mark: DecimalMark | None = None
) -> ImportReport:
    authorise(by, LOAD_RECINTOS)
    layers = read_layers(content)
    if layers is None:
        return run_import(content, COLUMNS, _load_table, by=by, dry_run=dry_run, decimal_mark=decimal_mark)
    layer = _layer_of_recintos(layers)
    return import_layer(layer, source=_("Capa %(name)s") % {"name": layer.name}, by=by, dry_run=dry_run)


def import_layer(
    layer: Layer, *, source: str, by: User | None, dry_run: bool = False, only: SigpacReference | None = None
) -> ImportReport:
    """With `only`, any other recinto is an error."""
    if not _names_recintos(_positions(layer)):
        raise _no_reference(layer.fields)
    load = partial(_load_layer, layer=layer, source=source, only=only)
    return run_import(_as_table(layer), (*COLUMNS, FEATURE), load, by=by, dry_run=dry_run, decimal_mark=".")


def _load_table(intake: Intake) -> None:
    if not _names_recintos(intake.present):
        raise _no_reference(sorted(intake.present))
    load_recintos(intake, {}, source=_("Tabla de atributos"))


def _load_layer(intake: Intake, *, layer: Layer, source: str, only: SigpacReference | None) -> None:
    outlines: dict[int, Outline] = {}
    if layer.is_drawn:
        projection = Projection(layer)
        for row in intake.rows:
            shape = layer.shapes[row[FEATURE.name] - 1]
            if shape is None or shape.is_empty:
                intake.warn(row, FEATURE.name, _("Este recinto viene sin contorno."))
                continue
            try:
                outlines[row.number] = projection.outline(shape)
            except Refused as refusal:
                intake.error(row, FEATURE.name, str(refusal))
    load_recintos(intake, outlines, source=source, only=only)


def _layer_of_recintos(layers: Sequence[Layer]) -> Layer:
    """Among code tables and other layers. Reading one of two would lose recintos."""
    filled = [layer for layer in layers if layer.records]
    if not filled:
        raise Refused(_("El archivo no contiene ningún recinto."))
    candidates = [layer for layer in filled if layer.is_drawn] or filled
    referenced = [layer for layer in candidates if _names_recintos(_positions(layer))]
    if len(referenced) > 1:
        raise Refused(
            _("Hay varias capas de recintos (%(names)s). Cargue cada una en su propio archivo.")
            % {"names": ", ".join(layer.name for layer in referenced)}
        )
    return (referenced or candidates)[0]


def _positions(layer: Layer) -> dict[str, list[int]]:
    header = find_header([list(layer.fields)], COLUMNS)
    return header.positions if header else {}


def _names_recintos(present: Collection[str]) -> bool:
    return "sigpac" in present or all(name in present for name in NEEDED_PARTS)


def _no_reference(fields: Sequence[str]) -> Refused:
    return Refused(
        _(
            "El archivo no trae la referencia SIGPAC, y sin ella no se sabe de qué recinto es cada dato. "
            "Hace falta la columna «sigpac», o todas estas: %(needed)s. Se han encontrado: %(found)s."
        )
        % {"needed": ", ".join(NEEDED_PARTS), "found": ", ".join(map(repr, fields))}
    )


def _as_table(layer: Layer) -> bytes:
    """The attributes that matter, as CSV, so that they pass the same checks as any other table."""
    places = [place for places in _positions(layer).values() for place in places]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";")
    writer.writerow([FEATURE.name, *(layer.fields[place] for place in places)])
    for number, record in enumerate(layer.records, start=1):
        writer.writerow([number, *(_written(record[place]) for place in places)])
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _written(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return None if math.isnan(value) else f"{Decimal(f'{value:.6f}').normalize():f}"

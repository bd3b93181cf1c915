"""Importing recintos from a layer or from a table of attributes."""

import io
from collections.abc import Sequence
from functools import partial
from typing import IO

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from common import formats
from common.importing.intake import Intake, run_import
from common.importing.report import ImportReport
from common.parsing.numbers import DecimalMark
from common.problems import Problem, Refused
from parcels.importing.access import LOAD_RECINTOS, authorise
from parcels.importing.columns import COLUMNS, FEATURE, KEY, names_recintos, no_reference
from parcels.importing.features import FeatureTable, positions_in
from parcels.importing.recintos import RecintoLoader
from parcels.importing.selection import Selection
from parcels.layers.files import opened_layers
from parcels.layers.layer import LayerSource
from parcels.sigpac import SigpacReference

_TOGETHER = ("sigpac", "parcela")
_OUTLINES_PER_PART = 1000


def import_sigpac(
    content: bytes, *, by: User | None, dry_run: bool = False, decimal_mark: DecimalMark | None = None
) -> ImportReport:
    return import_sigpac_file(io.BytesIO(content), by=by, dry_run=dry_run, decimal_mark=decimal_mark)


def import_sigpac_file(
    file: IO[bytes],
    *,
    by: User | None,
    dry_run: bool = False,
    decimal_mark: DecimalMark | None = None,
    selection: Selection | None = None,
) -> ImportReport:
    """With a `selection`, a GeoPackage or a shapefile may be of any size."""
    authorise(by, LOAD_RECINTOS)
    with opened_layers(file, any_size=bool(selection)) as layers:
        if layers is not None:
            layer = _layer_of_recintos(layers)
            source = _("Capa %(name)s") % {"name": layer.name}
            report = import_layer(layer, source=source, by=by, dry_run=dry_run, selection=selection)
            report.warnings[:0] = _unloaded([other for other in layers if other is not layer])
            return report
    if selection:
        raise Refused(_("Las opciones --insured y --municipality son para capas. Una tabla se carga entera."))
    file.seek(0)
    load = partial(_load_table, loader=RecintoLoader(source=_("Tabla de atributos")))
    return run_import(
        file.read(), COLUMNS, load, by=by, dry_run=dry_run, decimal_mark=decimal_mark, together=_TOGETHER
    )


def import_layer(
    layer: LayerSource,
    *,
    source: str,
    by: User | None,
    dry_run: bool = False,
    only: SigpacReference | None = None,
    selection: Selection | None = None,
) -> ImportReport:
    """With `only`, any other recinto is an error."""
    if not names_recintos(positions_in(layer)):
        raise no_reference(layer.fields)
    table, loader = FeatureTable(layer, selection), RecintoLoader(source=source, only=only)
    account = _account(layer, table.kept, selection) if selection else []
    try:
        report = run_import(
            table.content,
            (*COLUMNS, FEATURE, KEY),
            lambda intake: loader.load(intake, table.outlines(intake)),
            by=by,
            dry_run=dry_run,
            decimal_mark=".",
            together=(KEY.name,),
            part_size=_OUTLINES_PER_PART,
        )
    except Refused as refusal:
        raise Refused(table.renumbered(refusal.problems)) from None
    report.warnings = account + table.renumbered(report.warnings)
    report.rows_skipped += layer.count - table.kept
    return report


def _load_table(intake: Intake, *, loader: RecintoLoader) -> None:
    if not names_recintos(intake.present):
        raise no_reference(sorted(intake.present))
    loader.load(intake, {})


def _account(layer: LayerSource, kept: int, selection: Selection) -> list[Problem]:
    """What the selection left out. It is refused if that is everything."""
    selection.check_municipalities()
    if not kept:
        nothing = Problem(_("Ningún recinto del archivo está asegurado. Cargue antes las declaraciones."))
        raise Refused([nothing, *selection.warnings()])
    message = _("Elementos de la capa «%(name)s»: leídos %(read)s, elegidos %(kept)s, descartados %(left)s.")
    counts = {"read": layer.count, "kept": kept, "left": layer.count - kept}
    words = {"name": layer.name} | {key: formats.number(count) for key, count in counts.items()}
    return [Problem(message % words), *selection.warnings()]


def _layer_of_recintos(layers: Sequence[LayerSource]) -> LayerSource:
    """Among code tables and other layers. Reading one of two would lose recintos."""
    filled = [layer for layer in layers if layer.count]
    if not filled:
        raise Refused(_("El archivo no contiene ningún recinto."))
    candidates = [layer for layer in filled if layer.is_drawn] or filled
    referenced = [layer for layer in candidates if names_recintos(positions_in(layer))]
    if len(referenced) > 1:
        raise Refused(
            _("Hay varias capas de recintos (%(names)s). Cargue cada una en su propio archivo.")
            % {"names": ", ".join(layer.name for layer in referenced)}
        )
    return (referenced or candidates)[0]


def _unloaded(layers: Sequence[LayerSource]) -> list[Problem]:
    """Code tables, with neither outlines nor references, only explain the layer's values."""
    names = [it.name for it in layers if it.count and (it.is_drawn or names_recintos(positions_in(it)))]
    message = _("El archivo tiene otras capas, que no se cargan: %(names)s.")
    return [Problem(message % {"names": ", ".join(names)})] if names else []

"""Importing provinces, comarcas, municipalities or land uses: the header tells which."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from common.importing.batch import Batch
from common.importing.columns import FieldColumn, column, field_column
from common.importing.entries import Entry
from common.importing.intake import Intake, grouped, run_import
from common.importing.report import ImportReport
from common.parsing.numbers import DecimalMark
from common.parsing.words import fold
from common.problems import Refused
from common.tables import Kind, read_sheets
from common.tables.cells import Grid
from common.tables.headers import find_header
from parcels.comarcas import ComarcaNames, number_or_name
from parcels.importing.access import LOAD_TERRITORY, authorise
from parcels.importing.columns import land_use_code
from parcels.importing.names import best_name
from parcels.models import Comarca, LandUse, Municipality, Province

Columns = tuple[FieldColumn, ...]
Layout = tuple[Columns, Callable[[Intake], None]]


def _code(titles: str, highest: int) -> FieldColumn:
    def checked(number: int) -> int:
        if not 1 <= number <= highest:
            raise Refused(_("Escriba un código entre 1 y %(highest)d.") % {"highest": highest})
        return number

    return column(titles, Kind.INTEGER, required=True, parse=checked)


def _ine_code(text: str) -> str:
    if not re.fullmatch(r"[0-9]{4,5}", text):
        raise Refused(_("Escriba las cinco cifras del código INE, como 25120."))
    # A spreadsheet drops the leading zero.
    return text.zfill(5)


_PROVINCE, _NAME = _code("provincia, province", 52), "nombre, name, nom"
PROVINCES = (
    _code("codigo, code, codi", 52),
    field_column(Province, "name", _NAME, required=True),
    column("comunidad, comunidad_autonoma, autonomous_community, community, comunitat", required=True),
)
COMARCAS = (_PROVINCE, _code("comarca", 99), field_column(Comarca, "name", _NAME, required=True))
MUNICIPALITIES = (
    _PROVINCE,
    _code("municipio, municipality, municipi", 999),
    field_column(Municipality, "name", _NAME, required=True),
    column("codigo_ine, ine_code, ine, codi_ine", parse=_ine_code),
    column("comarca", parse=number_or_name),
)
LAND_USES = (
    column("uso, original_code, land_use, us", required=True, parse=land_use_code),
    field_column(LandUse, "name", f"{_NAME}, original_name", required=True),
    column("name_en"),
)


def import_territory(
    content: bytes, *, by: User | None, dry_run: bool = False, decimal_mark: DecimalMark | None = None
) -> ImportReport:
    authorise(by, LOAD_TERRITORY)
    columns, load = _layout_of(content)
    return run_import(content, columns, load, by=by, dry_run=dry_run, decimal_mark=decimal_mark)


def _layout_of(content: bytes) -> Layout:
    sheets = read_sheets(content, expected=[item for columns, _load in _LAYOUTS for item in columns])
    layouts = [layout for grid in sheets.values() if (layout := _closest_layout(grid))]
    if not layouts:
        headers = (", ".join(item.name for item in columns if item.required) for columns, _load in _LAYOUTS)
        raise Refused(
            _("No se reconoce la tabla. Su cabecera debe tener uno de estos grupos de columnas: %(headers)s.")
            % {"headers": "; ".join(headers)}
        )
    if len(layouts) > 1:
        raise Refused(_("Varias hojas tienen tablas del territorio. Cargue cada una en su propio archivo."))
    return layouts[0]


def _closest_layout(grid: Grid) -> Layout | None:
    """The one that the header names most columns of, even if another is then found missing."""
    fits = [
        ((len(header.positions), -len(header.missing(columns))), (columns, load))
        for columns, load in _LAYOUTS
        if (header := find_header(grid, columns)) and len(header.positions) > 1
    ]
    return max(fits, key=lambda fit: fit[0])[1] if fits else None


def _entries(intake: Intake, columns: Columns, *key: str) -> Iterator[tuple[Any, Entry]]:
    for code, rows in grouped(intake.rows, *key).items():
        if (entry := Entry(intake, rows, columns)).is_sound:
            yield code, entry


def _name(entry: Entry, stored: Comarca | Municipality | LandUse | None) -> dict[str, Any]:
    name = best_name(stored.name if stored else "", entry["nombre"])
    _warn_if_kept(entry, name)
    return {"name": name}


def _warn_if_kept(entry: Entry, name: str) -> None:
    if fold(name) != fold(entry["nombre"]):
        entry.warn("nombre", _("Se conserva el nombre guardado: %(name)s.") % {"name": name})


def _load_provinces(intake: Intake) -> None:
    """All 52 are shipped under their present names, so a file is only checked against them."""
    stored, batch = Province.objects.in_bulk(), Batch(Province, intake)
    for code, entry in _entries(intake, PROVINCES, "codigo"):
        _warn_if_kept(entry, batch.put(stored[code], {}).name)


def _load_comarcas(intake: Intake) -> None:
    stored = {(item.province_id, item.number): item for item in Comarca.objects.all()}
    batch = Batch(Comarca, intake)
    for key, entry in _entries(intake, COMARCAS, "provincia", "comarca"):
        batch.put(stored.get(key), _name(entry, stored.get(key)), province_id=key[0], number=key[1])
    batch.save()


def _load_municipalities(intake: Intake) -> None:
    stored = {(item.province_id, item.code): item for item in Municipality.objects.all()}
    batch, names = Batch(Municipality, intake), ComarcaNames()
    for row in intake.rows:
        if row["provincia"] and isinstance(row["comarca"], str):
            intake.interpret(row, "comarca", partial(names.number, row["provincia"]))
    for key, entry in _entries(intake, MUNICIPALITIES, "provincia", "municipio"):
        if entry["comarca"] and (warning := names.warning(key[0], entry["comarca"])):
            entry.warn("comarca", warning)
        # Public tables lack whole provinces' comarcas: a blank must not erase what the office entered.
        given = {"ine_code": entry["codigo_ine"], "comarca": entry["comarca"]}
        values = _name(entry, stored.get(key)) | {name: value for name, value in given.items() if value}
        batch.put(stored.get(key), values, province_id=key[0], code=key[1])
    batch.save()


def _load_land_uses(intake: Intake) -> None:
    stored, batch = LandUse.objects.in_bulk(field_name="code"), Batch(LandUse, intake)
    for code, entry in _entries(intake, LAND_USES, "uso"):
        batch.put(stored.get(code), _name(entry, stored.get(code)), code=code)
    batch.save()


_LAYOUTS: tuple[Layout, ...] = (
    (PROVINCES, _load_provinces),
    (COMARCAS, _load_comarcas),
    (MUNICIPALITIES, _load_municipalities),
    (LAND_USES, _load_land_uses),
)

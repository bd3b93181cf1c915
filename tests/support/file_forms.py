"""One table of text cells, written in each of the forms that an office may send."""

import csv
import io
import random
import re
from datetime import date
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

from common import formats
from tests.common.test_tables_workbooks import ods, ods_cell, ods_row

_PERCENTS = {"dano_pct", "bonificacion", "garantizado"}
_UNITS = {"produccion_kg": "kg", "superficie_ha": "ha", "precio_kg": "€", "dano_pct": "%"}
_NUMBERS = {*_PERCENTS, *_UNITS, "produccion_esperada_kg", "superficie_afectada_ha", "parcela", "comarca"}
_TRANSLATIONS = """
poliza|Pòlissa|Policy; plan|Pla|Plan; modulo|Mòdul|Module; helada|Gelada|Frost; asegurado|Assegurat|Holder
franquicia_pedrisco|Franquícia pedregada|Hail deductible; fecha_efecto|Data d'efecte|Effective date
parcela|Parcel·la|Parcel; cultivo|Conreu|Crop; superficie_ha|Superfície|Area; precio_kg|Preu|Price
produccion_kg|Producció|Production; riesgo|Risc|Risk; fecha_siniestro|Data del sinistre|Date of loss
dano_pct|Dany %|Damage %; produccion_esperada_kg|Producció esperada|Expected production
Melocotón|PRÉSSEC|peach; Manzana|Poma|Apple; Pera|Pera|Pear; Ciruela|Pruna|Plum; Albaricoque|Albercoc|Apricot
Pedrisco|Pedregada|Hail; Helada|Gelada|Frost; Viento|Vent|Wind; Golpe de calor|Cop de calor|Heat wave
Sí|SI|Yes; Parcela|Parcel·la|Parcel; Explotación|Explotació|Farm
"""


def _text(grid, encoding="utf-8", delimiter=";", before=""):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(grid)
    return (before + text.getvalue()).encode(encoding)


def _each_cell(grid, change):
    return [
        grid[0],
        *([cell and change(name, cell) for name, cell in zip(grid[0], row, strict=True)] for row in grid[1:]),
    ]


def _shuffled(grid):
    order = random.Random(7).sample(range(len(grid[0])), len(grid[0]))
    return [[row[place] for place in order] for row in grid]


def _translated(grid, language):
    entries = (entry.split("|") for entry in re.split("; |\n", _TRANSLATIONS.strip()))
    words = {entry[0]: entry[language] for entry in entries}
    return [[words.get(cell, cell) for cell in row] for row in grid]


def _with_point(name, cell):
    if name.startswith(("fecha", "fin")):
        return _typed(name, cell).isoformat()
    return cell.replace(",", ".") if name in _NUMBERS else cell


def _dressed(name, cell):
    return f"{formats.number(cell.replace(',', '.'), places=6)} {_UNITS[name]}" if name in _UNITS else cell


def _typed(name, cell):
    if name.startswith(("fecha", "fin")):
        return date(*map(int, reversed(cell.split("/"))))
    if name in _NUMBERS:
        return float(cell.replace(",", ".")) / (100 if name in _PERCENTS else 1)
    return cell


def _fill(sheet, grid, style):
    day, percent, plain = style("dd/mm/yyyy"), style("0.00%"), style("General")
    for number, row in enumerate(_each_cell(grid, _typed)):
        for place, cell in enumerate(row):
            look = day if isinstance(cell, date) else percent if grid[0][place] in _PERCENTS else plain
            sheet.write(number, place, cell, look)


def _xlsx(grid):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        _fill(book.add_worksheet(), grid, lambda code: book.add_format({"num_format": code}))
    return output.getvalue()


def _xls(grid):
    output, book = io.BytesIO(), xlwt.Workbook()
    _fill(book.add_sheet("Hoja"), grid, lambda code: xlwt.easyxf(num_format_str=code))
    book.save(output)
    return output.getvalue()


def _ods_cell(name, cell):
    if isinstance(cell, float):
        return ods_cell("percentage" if name in _PERCENTS else "float", cell)
    if isinstance(cell, date):
        return ods_cell("date", cell)
    return ods_cell("string", escape(cell)) if cell else "<table:table-cell/>"


def _ods(grid):
    return ods(*(ods_row(*map(_ods_cell, grid[0], row)) for row in _each_cell(grid, _typed)))


def _html(grid):
    rows = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in grid)
    return f"<html><body><table><tr>{'</tr><tr>'.join(rows)}</tr></table></body></html>".encode()


FORMS = {
    "utf-8 and commas": lambda grid: _text(grid, delimiter=","),
    "utf-16 and tabs": lambda grid: _text(grid, "utf-16", "\t"),
    "windows-1252": lambda grid: _text(grid, "cp1252"),
    "mac roman": lambda grid: _text(grid, "mac-roman"),
    "ms-dos": lambda grid: _text(grid, "cp850"),
    "html table": _html,
    "sep line": lambda grid: _text(grid, delimiter=",", before="sep=,\r\n"),
    "title and empty rows": lambda grid: _text([["Campaña 2025"], [], *grid[:5], [], *grid[5:]]),
    "shuffled columns": lambda grid: _text(_shuffled(grid)),
    "catalan": lambda grid: _text(_translated(grid, 1)),
    "english": lambda grid: _text(_translated(grid, 2)),
    "decimal point and iso dates": lambda grid: _text(_each_cell(grid, _with_point), delimiter=","),
    "thousands and units": lambda grid: _text(_each_cell(grid, _dressed)),
    "xlsx with percent cells": _xlsx,
    "xls with percent cells": _xls,
    "ods with percent cells": _ods,
}

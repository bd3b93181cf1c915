"""Small files to import. The default parcel is 2 ha of peaches in Segrià worth 20,000 €."""

import csv
import io

import pytest
import xlsxwriter

from common.problems import Refused

PARCEL = {
    "poliza": "A-1",
    "plan": "fruit-2024",
    "modulo": "P",
    "franquicia_pedrisco": "Daños 10",
    "helada": "Sí",
    "nif": "14167864W",
    "asegurado": "Ana Puig",
    "iban": "ES4901825500610201630983",
    "fecha_efecto": "25/01/2025",
    "parcela": "1",
    "sigpac": "25:900:0:0:1:1:1",
    "comarca": "9",
    "cultivo": "Melocotón",
    "superficie_ha": "2,00",
    "produccion_kg": "40000",
    "precio_kg": "0,50",
}
DAMAGE = {
    "poliza": "A-1",
    "parcela": "1",
    "riesgo": "Pedrisco",
    "fecha_siniestro": "05/07/2025",
    "dano_pct": "25",
}


def _grid(base, rows):
    """Each row changes the base. A column that is None on every row is left out."""
    full = [{name: cell for name, cell in (base | row).items() if cell is not None} for row in rows or [{}]]
    titles = list(dict.fromkeys(name for row in full for name in row))
    return [titles, *([row.get(name, "") for name in titles] for row in full)]


def csv_of(base, *rows):
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(_grid(base, rows))
    return text.getvalue().encode()


def xlsx_of(base, *rows, percent=()):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet, as_percent = book.add_worksheet(), book.add_format({"num_format": "0%"})
        grid = _grid(base, rows)
        for number, cells in enumerate(grid):
            for place, cell in enumerate(cells):
                sheet.write(number, place, cell, as_percent if grid[0][place] in percent else None)
    return content.getvalue()


def declarations(*rows):
    return csv_of(PARCEL, *rows)


def appraisals(*rows):
    return csv_of(DAMAGE, *rows)


def errors_of(importer, content):
    with pytest.raises(Refused) as refusal:
        importer(content, by=None)
    return refusal.value.problems


def places(problems):
    return [(problem.row, problem.field) for problem in problems]

"""The workbook to fill in: an import's headers, and a sheet that explains them."""

import io
from collections.abc import Mapping, Sequence

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise
from xlsxwriter import Workbook

from common.tables import Column, Kind

_HOW_TO_WRITE = {
    Kind.TEXT: gettext_lazy("Texto"),
    Kind.INTEGER: gettext_lazy("Número entero"),
    Kind.NUMBER: gettext_lazy("Número, como 1.234,56"),
    Kind.PERCENT: gettext_lazy("Porcentaje: 25 o 25 %, no 0,25"),
    Kind.DATE: gettext_lazy("Fecha, como 31/07/2025"),
    Kind.FLAG: gettext_lazy("Sí o No"),
}
# Without the text format, Excel turns references and policy numbers into dates or rounds them.
_CELL_FORMATS = {Kind.TEXT: "@", Kind.DATE: "dd/mm/yyyy"}
_GUIDE_WIDTHS = (30, 12, 70, 30, 70)


def blank_workbook(columns: Sequence[Column], meanings: Mapping[str, StrOrPromise]) -> bytes:
    """`meanings` is by column name, and wins over a column's own."""
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True, "strings_to_formulas": False}) as book:
        bold = book.add_format({"bold": True})
        required = book.add_format({"bold": True, "bg_color": "#FFF2CC"})
        wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        data, guide = book.add_worksheet(_("Datos")), book.add_worksheet(_("Columnas"))
        titles = [_("Columna"), _("Obligatoria"), _("Qué contiene"), _("Cómo se escribe"), _("Otros títulos")]
        guide.write_row(0, 0, titles, bold)
        for place, width in enumerate(_GUIDE_WIDTHS):
            guide.set_column(place, place, width, wrapped)
        for place, column in enumerate(columns):
            cells = book.add_format({"num_format": _CELL_FORMATS.get(column.kind, "General")})
            data.set_column(place, place, max(len(column.name) + 3, 14), cells)
            data.write_string(0, place, column.name, required if column.required else bold)
            guide.write_row(place + 1, 0, _explained(column, meanings.get(column.name, column.meaning)))
        for sheet in (data, guide):
            sheet.freeze_panes(1, 0)
    return output.getvalue()


def _explained(column: Column, meaning: StrOrPromise) -> list[str]:
    return [
        column.name,
        _("Sí") if column.required else _("No"),
        str(capfirst(meaning)).rstrip(". "),
        str(_HOW_TO_WRITE[column.kind]),
        ", ".join(column.aliases),
    ]

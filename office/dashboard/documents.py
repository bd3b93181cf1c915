"""The season's summary as a PDF and as a workbook."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from common.pdf import render_pdf
from common.tables.writer import LONGEST_SHEET_NAME, write_xlsx
from office.dashboard.season import Season
from policies.models import Insurer


def season_pdf(season: Season) -> bytes:
    context = {"season": season, "insurer": Insurer.current()}
    return render_pdf("dashboard/season_pdf.html", context, stylesheets=("pedrisco/dashboard.css",))


def season_workbook(season: Season) -> bytes:
    header, ratio = (_("Concepto"), _("Valor")), season.ratio
    summary = [
        (_("Campaña"), season.scope.name),
        (_("Fecha"), timezone.localdate(season.as_of)),
        *((str(figure.label), figure.value) for figure in season.headlines),
        (_("Pólizas con prima conocida"), ratio.policies),
        (_("Su prima neta"), ratio.premium),
        (_("Sus indemnizaciones"), ratio.indemnity),
        (_("Siniestralidad (%)"), ratio.pct),
        (_("Con tasas ilustrativas"), ratio.illustrative),
    ]
    sheets: dict[str, Any] = {_("Resumen"): (header, summary)}
    for chart in season.charts:
        rows = [(str(figure.label), figure.value) for figure in (*chart.figures, chart.total)]
        sheets[chart.title[:LONGEST_SHEET_NAME]] = (header, rows)
    return write_xlsx({name: (_widened(titles), rows) for name, (titles, rows) in sheets.items()})


def _widened(titles: tuple[str, str]) -> tuple[str, str]:
    # The writer sizes a column by its title.
    return titles[0].ljust(34), titles[1].ljust(18)

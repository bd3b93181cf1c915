import io

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from common.models import Job
from common.problems import Refused
from office.roles import TARIFF_EDITOR
from tariffs.rulebook.cells import Number
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.services.drafts import start_draft, table_rows
from tariffs.services.rates import import_rates
from tariffs.services.rulebooks import plan_by_code, stored_rows
from tariffs.services.sheets import Reading, rows_of_file
from tariffs.services.versions import freeze
from tariffs.services.workbooks import import_workbook
from tests.support.loads import obstacles, undo

HEADER = "Grupo de riesgos;Tasa (%)\n"


@pytest.fixture
def plan(office):
    return plan_by_code("fruit-2024")


def rates(plan, lines, **options):
    return import_rates(plan=plan, content=(HEADER + lines).encode(), by=None, **options)


def workbook(*, hide_sheet=False):
    """Its second rate is in a hidden row, and its first has a formula's long decimals."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("Plan").write_column(0, 0, ["Plan", "fruit-2024"])
        sheet = book.add_worksheet("Tasas de prima")
        sheet.write_row(0, 0, ["Grupo de riesgos", "Tasa (%)", "Cláusula", "Origen"])
        sheet.write_row(1, 0, ["Pedrisco", 10 / 3, "Tarifa", "printed"])
        sheet.write_row(2, 0, ["Helada", 4.125, "Tarifa", "printed"])
        sheet.set_row(2, options={"hidden": True})
        if hide_sheet:
            sheet.hide()
    return content.getvalue()


@pytest.mark.parametrize("lines", ["Pedrisco;4.125\n", "Pedrisco;4,125\n", "Pedrisco;4.125 %\nHelada;2.5\n"])
def test_a_rate_with_three_decimals_is_not_read_as_thousands(plan, lines):
    assert rates(plan, lines, dry_run=True).rows[0].cells["rate_pct"] == "4.125"


@pytest.mark.parametrize(
    ("other", "mark", "price"),
    [("0.5", None, "1.250"), ("0,5", None, "1250"), ("1", ".", "1.250"), ("1", None, None)],
)
def test_a_figure_that_fits_both_ways_follows_the_files_mark_or_is_asked_about(other, mark, price):
    spec = TableSpec("prices", "Precios", "", values=(Column("price", "Precio", Number()),))
    content = f"Precio;Cláusula;Origen\n1.250;Anexo;printed\n{other};Anexo;printed\n".encode()
    rows, problems = rows_of_file(spec, content, Notation([]), {}, Reading(mark))
    if price:
        assert (rows[0].cells["price"], problems) == (price, [])
    else:
        assert [(it.row, it.field, "--decimal-mark" in it.message) for it in problems] == [
            (2, "Precio", True)
        ]


def test_one_wrong_word_on_many_rows_is_one_error(plan):
    with pytest.raises(Refused) as refusal:
        rates(plan, "Meteorito;1\nMeteorito;2\nMeteorito;3\n")
    assert [(problem.row, tuple(problem.also)) for problem in refusal.value.problems] == [(2, (3, 4))]


@pytest.mark.parametrize(
    ("flags", "stored", "counts"),
    [
        ([], ["3.333333"], "Filas leídas: 1. Filas omitidas: 1."),
        (["--hidden-rows=load"], ["3.333333", "4.125"], "Filas leídas: 2. Filas omitidas: 0."),
    ],
)
def test_a_workbooks_hidden_row_is_named_with_its_sheet(plan, tmp_path, capsys, flags, stored, counts):
    (path := tmp_path / "libro.xlsx").write_bytes(workbook())
    call_command("import_plan", str(path), "--overwrite", *flags)
    output = capsys.readouterr()
    assert "fila 3, hoja «Tasas de prima»" in output.err
    assert counts in output.out
    assert [row.cells["rate_pct"] for row in table_rows(plan.draft(), "rates")] == stored
    undo(Job.objects.get())
    assert plan.draft() is None


def test_a_hidden_sheet_that_is_named_as_a_table_is_warned_of(plan):
    loaded = import_workbook(content=workbook(hide_sheet=True), by=None)
    assert (loaded.changes, [it.field for it in loaded.reading.warnings]) == ([], ["hoja «Tasas de prima»"])


def test_loads_are_undone_in_turn_until_the_draft_is_published(plan):
    draft = start_draft(plan=plan)
    shipped = stored_rows(draft)
    first, second = (rates(plan, f"Pedrisco;{rate}\n").job for rate in (1, 2))
    assert "Tasas de prima: Ha cambiado" in obstacles(first)
    undo(second)
    undo(first)
    assert stored_rows(plan.draft()) == shipped
    last = rates(plan, "Pedrisco;3\n").job
    freeze(draft, by=None)
    assert "Se ha publicado" in obstacles(last)


def test_the_rates_page_can_only_check_and_links_to_the_page_of_a_stored_load(plan, signed_in):
    editor, url = (
        signed_in(TARIFF_EDITOR),
        reverse("admin:tariffs_planversion_rates", args=[start_draft(plan=plan).pk]),
    )

    def send(**fields):
        file = SimpleUploadedFile("tasas.csv", f"{HEADER}Pedrisco;1\n".encode())
        return editor.post(url, {"file": file, **fields}, follow=True).text

    assert "Filas leídas: 1." in send(dry_run="on")
    assert not Job.objects.exists()
    review, job = send(), Job.objects.get()
    assert f'href="{job.get_absolute_url()}"' in review
    assert reverse("admin:common_job_undo", args=[job.pk]) in editor.get(job.get_absolute_url()).text

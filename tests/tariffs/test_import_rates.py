import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from common.problems import Refused
from common.tables import write_xlsx
from office.roles import STAFF, TARIFF_EDITOR
from tariffs.services.drafts import start_draft, table_rows
from tariffs.services.rates import import_rates
from tariffs.services.rulebooks import plan_by_code

HEADER = "Grupo de riesgos;Provincia;Cultivo;Tasa (%)\n"
RATES = f"{HEADER}Pedrisco;25;Melocotón;7,25\nHelada;;;4\n".encode()
STORED = [
    {"rate_group": "hail", "province": "25", "crop": "peach", "rate_pct": "7.25"},
    {"rate_group": "frost", "rate_pct": "4"},
]


@pytest.fixture
def plan(office):
    return plan_by_code("fruit-2024")


def test_a_file_replaces_the_illustrative_rates_in_a_draft(plan, tmp_path):
    (path := tmp_path / "tasas.csv").write_bytes(RATES)
    call_command("import_rates", plan.code, str(path))

    assert [(row.cells, row.basis) for row in table_rows(plan.draft(), "rates")] == [
        (cells, "printed") for cells in STORED
    ]
    assert {row.basis for row in table_rows(plan.current_version(), "rates")} == {"illustrative"}


def test_a_dry_run_stores_nothing(plan):
    book = write_xlsx({"Tasas": (["Grupo de riesgos", "Tasa (%)"], [["Helada", 4]])})

    assert [row.cells for row in import_rates(plan=plan, content=book, by=None, dry_run=True).rows] == STORED[
        1:
    ]
    assert plan.draft() is None


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("", "ninguna tasa"),
        ("Pedrisco;;;101\nHelada;;Mango;1\n", "(?s)fila 2.*fila 3"),
        ("Helada;;;1\nHelada;;;2\n", "solapa"),
    ],
)
def test_a_faulty_file_stores_nothing(plan, lines, cause):
    with pytest.raises(Refused, match=cause):
        import_rates(plan=plan, content=(HEADER + lines).encode(), by=None)
    assert plan.draft() is None


def test_only_a_tariff_editor_uploads_rates_from_the_drafts_page(plan, signed_in):
    draft, editor = start_draft(plan=plan), signed_in(TARIFF_EDITOR)
    url = reverse("admin:tariffs_planversion_rates", args=[draft.pk])

    assert signed_in(STAFF).post(url, {"file": SimpleUploadedFile("t.csv", RATES)}).status_code == 403
    assert editor.post(url, {"file": SimpleUploadedFile("t.csv", RATES)}).status_code == 302
    assert [row.cells for row in table_rows(draft, "rates")] == STORED
    assert list(draft.editors.all()) == [editor.user]

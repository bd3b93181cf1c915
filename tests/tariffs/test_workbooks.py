from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from common.problems import Refused
from common.tables import read_sheets, write_xlsx
from office.roles import TARIFF_EDITOR
from tariffs.models import Plan
from tariffs.rulebook.tables import SPECS
from tariffs.services.drafts import changes_in
from tariffs.services.rulebooks import stored_rows
from tariffs.services.workbooks import export_workbook, import_workbook
from tests.support.records import user_with
from tests.tariffs.editing import HAIL_TERMS, PLANS, draft_of, edit, find

pytestmark = pytest.mark.once

TERMS, END_DATES = "Mínimos indemnizables y franqui", "Final de garantías de la produc"


@pytest.fixture
def plan(office):
    return Plan.objects.get(code="fruit-2024")


@pytest.fixture
def sheets(plan):
    return read_sheets(export_workbook(plan.current_version()))


def put(sheets, sheet, row, title, value):
    sheets[sheet][row - 1][sheets[sheet][0].index(title)] = value


def saved(sheets):
    return write_xlsx({name: ([t or "" for t in grid[0]], grid[1:]) for name, grid in sheets.items()})


@pytest.mark.parametrize("code", PLANS)
def test_an_unchanged_export_loads_back_with_no_differences(office, code):
    content = export_workbook(Plan.objects.get(code=code).current_version())
    assert len(read_sheets(content)) == len(SPECS) + 1
    loaded = import_workbook(content=content, by=None)
    assert (loaded.changes, loaded.faults, loaded.draft) == ([], [], None)


def test_a_sheet_reads_in_spanish_with_real_dates(sheets):
    assert sheets[END_DATES][0][:4] == ["Cultivo", "Fin", "Cláusula", "Origen"]
    assert sheets[END_DATES][1][:4] == ["Albaricoque", "30/09/2025", "Anexo IV", "Impreso"]
    assert any(date(2025, 4, 25) in row for row in sheets["Plazos para comunicar el sinies"])


def test_an_edited_workbook_becomes_a_draft_of_whoever_loads_it(plan, sheets):
    put(sheets, TERMS, 2, "Franquicia (%)", Decimal("7.125"))
    del sheets["Exclusiones"]
    assert len(import_workbook(content=saved(sheets), by=None, dry_run=True).changes) == 1
    assert plan.draft() is None
    draft = import_workbook(content=saved(sheets), by=(user := user_with(TARIFF_EDITOR))).draft
    assert find(stored_rows(draft), "terms", **HAIL_TERMS).cells["deductible"] == "7.125"
    assert (len(changes_in(draft)), list(draft.editors.all())) == (1, [user])


def test_a_crop_added_in_the_workbook_can_be_named_in_its_other_sheets(sheets):
    sheets["Cultivos"].append(list(sheets["Cultivos"][1]))
    put(sheets, "Cultivos", 0, "Cultivo", "quince")
    put(sheets, "Cultivos", 0, "Nombre", "Membrillo")
    put(sheets, END_DATES, 2, "Cultivo", "Albaricoque; Membrillo")
    loaded = import_workbook(content=saved(sheets), by=None)
    assert find(stored_rows(loaded.draft), "end_dates").cells["crop"] == "apricot quince"
    assert any("Cultivo: Membrillo" in fault.message for fault in loaded.faults)


def test_every_error_is_reported_at_its_place_and_nothing_is_stored(plan, sheets):
    put(sheets, TERMS, 2, "Franquicia (%)", 5)
    put(sheets, TERMS, 3, "Mínimo (%)", "mucho")
    put(sheets, END_DATES, 4, "Fin", None)
    put(sheets, "Cultivos", 2, "Grupo sensible", "quizá")
    put(sheets, "Exclusiones", 1, "Riesgo", "Riesgos varios")
    sheets["Franquicias"] = sheets.pop("Franquicias por explotación")
    with pytest.raises(Refused) as refused:
        import_workbook(content=saved(sheets), by=None)
    assert [(problem.field, problem.row) for problem in refused.value.problems] == [
        ("hoja «Cultivos» · Grupo sensible", 2),
        (f"hoja «{END_DATES}» · Fin", 4),
        ("hoja «Exclusiones» · Riesgos varios", 1),
        (f"hoja «{TERMS}» · Mínimo (%)", 3),
        ("hoja «Franquicias»", None),
    ]
    assert plan.draft() is None


def test_changes_made_since_the_export_are_lost_only_on_request(sheets):
    edit(draft := draft_of(), deductible="5")
    with pytest.raises(Refused, match="desharía"):
        import_workbook(content=saved(sheets), by=None)
    assert len(changes_in(draft)) == 1
    import_workbook(content=saved(sheets), by=None, overwrite=True)
    assert changes_in(draft) == []


def test_a_workbook_of_another_plan_or_of_none_is_refused(sheets):
    with pytest.raises(Refused, match="es del plan fruit-2024"):
        import_workbook(content=saved(sheets), by=None, plan=Plan.objects.get(code="fruit-2018"))
    with pytest.raises(Refused, match="Falta la hoja «Plan»"):
        import_workbook(content=b"a;b\n1;2\n", by=None)


def test_the_commands_export_and_load_a_workbook(plan, tmp_path):
    path, output = tmp_path / "plan.xlsx", StringIO()
    with pytest.raises(CommandError, match="no tiene borrador"):
        call_command("export_plan", plan.code, output=str(path), draft=True)
    call_command("export_plan", plan.code, output=str(path))
    sheets = read_sheets(path.read_bytes())
    put(sheets, TERMS, 2, "Franquicia (%)", 5)
    path.write_bytes(saved(sheets))
    call_command("import_plan", str(path), dry_run=True, stdout=output)
    assert "filas distintas: 1" in output.getvalue()
    assert plan.draft() is None
    call_command("import_plan", str(path), stdout=output)
    assert len(changes_in(plan.draft())) == 1


def test_a_sheet_of_notes_is_named_and_left_out(sheets):
    loaded = import_workbook(content=saved(sheets | {"Léame": [["Notas"], ["Revisar en marzo"]]}), by=None)
    assert (loaded.changes, [it.field for it in loaded.reading.warnings]) == ([], ["hoja «Léame»"])

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils.html import strip_tags

from office.roles import AUDITOR, TARIFF_EDITOR
from tariffs.models import Plan
from tariffs.rulebook.tables import SPECS
from tariffs.services.drafts import changes_in, table_rows
from tests.tariffs.editing import PLANS, draft_of, edit, inputs_of, version_url

pytestmark = pytest.mark.once


@pytest.fixture
def editor(signed_in):
    return signed_in(TARIFF_EDITOR)


@pytest.fixture
def draft(office):
    return draft_of()


def words(response):
    return " ".join(strip_tags(response.text.replace("<", " <")).split())


def save(client, url, typed, page=None):
    return client.post(url, inputs_of(page or client.get(url)) | typed | {"save": ""})


def plan_url(page, plan):
    return reverse(f"admin:tariffs_plan_{page}", args=[plan.pk])


@pytest.mark.parametrize("plan", PLANS)
def test_saving_any_page_as_it_opens_changes_nothing(editor, plan):
    draft = draft_of(plan)
    assert editor.get(draft.get_absolute_url()).status_code == 200
    for table in SPECS:
        assert save(editor, version_url("table", draft, table), {}).status_code == 302, table
    assert not draft.editors.exists()


def test_the_plan_list_says_which_plans_have_a_draft(editor, draft):
    assert "fruit-2024 300 2025 v1 Borrador" in words(editor.get(reverse("admin:tariffs_plan_changelist")))


def test_a_version_reads_as_one_matrix_per_module(editor, draft):
    module_p = words(editor.get(draft.get_absolute_url())).split("Módulo P:")[1].split("Módulo PM:")[0]
    assert "Producción · Por parcela Helada Capital: 80 % · Con Helada: Sí 0 %" in module_p
    assert "Franquicia de pedrisco: Daños 10 10 % 10 %, de daños" in module_p
    assert "Por explotación" not in module_p


def test_assumed_rows_are_badged_and_listed(editor):
    version = Plan.objects.get(code="persimmon-2012").current_version()
    matrices, _, listed = words(editor.get(version.get_absolute_url())).rpartition("supuestas e ilustrativas")
    assert "10 % 10 %, absoluta Supuesto" in matrices
    assert "Supuesto La orden no fija mínimos ni franquicias." in listed


def test_a_row_is_changed_and_another_deleted_on_one_page(editor, draft):
    save(editor, version_url("table", draft, "terms"), {"r0-deductible": "7,5", "r2-delete": "on"})
    review = words(editor.get(version_url("review", draft)))
    assert "Cambiada Etapa: Pedrisco · Franquicia de pedrisco: Daños 10 Franquicia (%) 10 7,5" in review
    assert "Borrada Etapa: Riesgos excepcionales" in review
    assert "Falta una fila para Etapa: Riesgos excepcionales" in review


def test_a_row_and_a_column_are_added_without_losing_what_was_typed(editor, draft):
    url = version_url("table", draft, "caps")
    opened = inputs_of(editor.get(url))
    assert "r0-module" not in opened
    wider = editor.post(url, opened | {"r0-pct": "45", "column": "module"})
    longer = editor.post(url, inputs_of(wider) | {"add_row": ""})
    assert changes_in(draft) == []
    save(editor, url, {"n0-risk": "Viento", "n0-module": "P; PM", "n0-pct": "60"}, longer)
    rows = table_rows(draft, "caps")
    assert (rows[0].cells["pct"], rows[-1].cells) == ("45", {"risk": "wind", "module": "P PM", "pct": "60"})


def test_a_bad_cell_is_refused_beside_it_with_what_was_typed(editor, draft):
    typed = {"r0-deductible": "<b>diez", "r1-minimum": "16"}
    refused = save(editor, version_url("table", draft, "terms"), typed)
    assert typed.items() <= inputs_of(refused).items()
    assert 'id="r0-deductible-error">Se espera un número de 0 a 100' in refused.text
    assert "<b>diez" not in refused.text
    assert changes_in(draft) == []


def test_a_second_editor_cannot_save_over_a_changed_table(editor, draft):
    url = version_url("table", draft, "terms")
    opened = editor.get(url)
    edit(draft, deductible="5")
    refused = save(editor, url, {"r1-minimum": "16"}, opened)
    assert "Otra persona ha cambiado" in refused.text
    assert "Otra persona ha cambiado" in save(editor, url, {}, refused).text
    assert [change.new.cells["deductible"] for change in changes_in(draft)] == ["5"]


def test_a_grids_squares_are_changed_emptied_and_filled(editor, draft):
    url = version_url("table", draft, "farm_deductibles")
    page = editor.get(url)
    general, *_others = page.context["form"].panels
    assert [square.boxes[0].text for square in general.lines[1][1]] == ["30", "25", "20", "15"]
    save(editor, url, {"r5-pct": "22", "r6-pct": "", "changed-basis": "Supuesto"}, page)
    changed, removed = changes_in(draft)
    assert (changed.new.cells["pct"], changed.new.basis, removed.new) == ("22", "assumed", None)
    save(editor, url, {"g0.1.2-pct": "20"})
    assert table_rows(draft, "farm_deductibles")[-1] == removed.old


def test_a_search_edits_only_the_rows_that_it_finds(editor, draft):
    url = version_url("table", draft, "end_dates") + "?q=ciruela"
    assert {name for name in inputs_of(editor.get(url)) if name.endswith("-ends")} == {"r1-ends"}
    save(editor, url, {"r1-ends": "16/10/2025"})
    assert [change.new.cells for change in changes_in(draft)] == [{"crop": "plum", "ends": "2025-10-16"}]


def test_a_draft_changed_since_the_review_opened_is_not_published(editor, draft):
    edit(draft, deductible="5")
    opened = inputs_of(editor.get(url := version_url("review", draft)))
    edit(draft, deductible="0")
    assert "Otra persona ha cambiado" in editor.post(url, opened | {"note": "Baja"}).text
    assert draft.plan.draft() == draft
    editor.post(url, inputs_of(editor.get(url)) | {"note": "Baja"})
    assert draft.plan.current_version() == draft


def test_no_page_changes_a_published_version(admin_client, office):
    version = Plan.objects.get(code="fruit-2024").current_version()
    draft = draft_of()
    typed = inputs_of(admin_client.get(version_url("table", draft, "terms"))) | {
        "r0-minimum": "1",
        "save": "",
    }
    assert "no se puede cambiar" in admin_client.post(version_url("table", version, "terms"), typed).text
    assert "no se puede cambiar" in admin_client.post(version_url("discard", version)).text
    assert admin_client.post(version_url("delete", version), {"post": "yes"}).status_code == 403
    assert admin_client.post(plan_url("delete", version.plan), {"post": "yes"}).status_code == 403
    assert changes_in(draft) == []


def test_a_reader_sees_a_draft_and_changes_nothing(signed_in, draft):
    reader = signed_in(AUDITOR)
    assert "r0-minimum" not in inputs_of(reader.get(version_url("table", draft, "terms")))
    urls = [version_url("table", draft, "terms"), version_url("review", draft), version_url("discard", draft)]
    for url in urls + [plan_url(page, draft.plan) for page in ("draft", "roll", "import")]:
        assert reader.post(url).status_code == 403


def test_a_plan_is_rolled_and_discarded_from_its_pages(editor):
    url = plan_url("roll", Plan.objects.get(code="fruit-2024"))
    heading = {"code": "fruit-2018", "name": "Frutales 2026", "harvest_year": "2027"}
    assert "Ya hay un plan con este código" in editor.post(url, heading).text
    assert "pendientes de revisión" in editor.post(url, heading | {"code": "new"}, follow=True).text
    url = version_url("discard", Plan.objects.get(code="new").draft())
    assert "descartado" in editor.post(url, inputs_of(editor.get(url)), follow=True).text


def test_a_downloaded_workbook_is_tried_and_loaded_from_the_pages(editor, draft):
    content = editor.get(version_url("export", draft)).getvalue()
    edit(draft, deductible="5")

    def upload(**options):
        data = {"file": SimpleUploadedFile("plan.xlsx", content)} | options
        return words(editor.post(plan_url("import", draft.plan), data, follow=True))

    assert "No se ha guardado nada" in upload()
    assert "Franquicia (%) 5 10" in upload(overwrite="on", dry_run="on")
    assert "se ha cargado" in upload(overwrite="on")
    assert changes_in(draft) == []

from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from claims.importing.columns import COLUMNS as APPRAISAL_COLUMNS
from claims.models import Damage
from common.tables.headers import find_header
from office.roles import AUDITOR, STAFF
from policies.importing.columns import COLUMNS as DECLARATION_COLUMNS
from policies.models import Declaration
from tests.support.records import finish_jobs
from tests.support.sheets import appraisals, declarations

BOTH_FILES = pytest.mark.parametrize("columns", [DECLARATION_COLUMNS, APPRAISAL_COLUMNS])


def upload(client, admin, content, **fields):
    file = SimpleUploadedFile("campaña.csv", content)
    response = client.post(reverse(f"admin:{admin}_upload"), {"file": file, **fields})
    assert response.url == finish_jobs().get_absolute_url()
    return client.get(response.url).text


def test_uploads_load_both_files_as_their_user(signed_in):
    client = signed_in(STAFF)
    assert "No se reconoce esta columna" in upload(
        client, "policies_declaration", declarations({"notas": "x"})
    )
    assert "Daños tasados" in upload(client, "claims_claim", appraisals())
    assert Damage.history.get().history_user == client.user


def test_a_refused_upload_shows_every_error_as_text(signed_in):
    content = declarations({"nif": "<b>1</b>", "cultivo": "Patata"})
    page = upload(signed_in(STAFF), "policies_declaration", content)
    assert "&lt;b&gt;1&lt;/b&gt;" in page
    assert "Patata" in page
    assert not Declaration.objects.exists()


def test_an_upload_can_be_only_a_check(signed_in):
    page = upload(signed_in(STAFF), "policies_declaration", declarations(), dry_run="on")
    assert "A-1, parcela 1" in page
    assert not Declaration.objects.exists()


@pytest.mark.parametrize("admin", ["policies_declaration", "claims_claim"])
def test_only_those_who_may_import_get_the_button_and_the_page(signed_in, admin):
    address, listing = reverse(f"admin:{admin}_upload"), reverse(f"admin:{admin}_changelist")
    auditor = signed_in(AUDITOR)
    assert address in signed_in(STAFF).get(listing).text
    assert address not in auditor.get(listing).text
    assert auditor.post(address, {"file": SimpleUploadedFile("a.csv", declarations())}).status_code == 403


def test_the_commands_print_counts_or_fail_with_their_errors(installation, tmp_path):
    file = tmp_path / "file.csv"
    file.write_bytes(declarations({"superficie_ha": "2", "produccion_kg": "12.500", "precio_kg": "1"}))
    loaded = installation.run("import_declarations", str(file), "--decimal-mark", ",")
    assert "Declaraciones: altas 1" in loaded.stdout

    file.write_bytes(appraisals({"dano_pct": "mucho"}))
    refused = installation.run("import_appraisals", str(file), "--dry-run", status=1)
    assert refused.stdout == ""
    assert "fila 2, dano_pct, «mucho»" in refused.stderr


@BOTH_FILES
def test_each_title_names_only_its_own_column(columns):
    for column in columns:
        for title in (column.name, *column.aliases):
            assert find_header([[title]], columns).positions == {column.name: [0]}


@BOTH_FILES
def test_the_manual_lists_every_column(columns):
    manual = (Path(__file__).parents[3] / "docs" / "files.md").read_text("utf-8")
    assert [column.name for column in columns if f"`{column.name}`" not in manual] == []

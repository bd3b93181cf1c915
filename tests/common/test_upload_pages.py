import io
import zipfile
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from common.importing.jobs import ImportJob
from common.importing.notes import JobNotes
from common.jobs.kinds import job_kinds
from common.models import Job
from common.tables import limits, read_sheets, write_xlsx
from office.roles import AUDITOR, STAFF
from policies.importing.loader import import_declarations
from policies.models import Declaration, InsuredParcel
from tests.support.records import finish_jobs
from tests.support.sheets import PARCEL, declarations, errors_of, places, xlsx_of


def address(page, *args):
    return reverse(f"admin:policies_declaration_{page}", args=args)


def send(client, content, **fields):
    return client.post(address("upload"), {"file": SimpleUploadedFile("campaña.csv", content), **fields})


def previewed(client, content):
    send(client, content, dry_run="on")
    return finish_jobs()


def then(client, page, job, **fields):
    client.post(address(page, job.pk), fields)
    return finish_jobs()


@pytest.fixture
def staff(signed_in):
    return signed_in(STAFF)


def test_a_preview_is_confirmed_without_sending_the_file_again(staff):
    preview = previewed(staff, declarations())
    assert address("upload_confirm", preview.pk) in staff.get(preview.get_absolute_url()).text
    assert not Declaration.objects.exists()
    assert then(staff, "upload_confirm", preview).source == preview.source
    assert Declaration.history.get().history_user == staff.user


def test_a_preview_that_no_longer_holds_is_not_loaded(staff):
    preview = previewed(staff, declarations())
    import_declarations(declarations({"produccion_kg": "30000"}), by=None)
    assert then(staff, "upload_confirm", preview).state == Job.State.REFUSED
    assert InsuredParcel.objects.get().insured_kg == 30000


def test_a_refused_file_cannot_be_confirmed(staff):
    refused = previewed(staff, declarations({"cultivo": "Patata"}))
    assert then(staff, "upload_confirm", refused) == refused


def test_only_those_who_may_import_act_on_a_stored_file(staff, signed_in):
    preview, auditor = previewed(staff, declarations()), signed_in(AUDITOR)
    for page in ("upload_confirm", "upload_check", "upload_errors"):
        assert auditor.post(address(page, preview.pk)).status_code == 403


def test_columns_and_the_decimal_mark_are_answered_on_the_stored_file(staff):
    row = {
        "poliza": None,
        "Contrato": "Z-9",
        "superficie_ha": "2",
        "produccion_kg": "12.500",
        "precio_kg": "1",
    }
    job = previewed(staff, declarations(row))
    assert "«Contrato»" in staff.get(job.get_absolute_url()).text
    job = then(staff, "upload_check", job, column_0="poliza")
    assert "de dos maneras" in staff.get(job.get_absolute_url()).text
    then(staff, "upload_confirm", then(staff, "upload_check", job, column_0="poliza", decimal_mark=","))
    assert InsuredParcel.objects.get(declaration__number="Z-9").insured_kg == 12500


def test_a_file_with_no_known_title_can_still_be_mapped(staff):
    job = previewed(staff, b"Listado\nuno;dos\n1;2\n")
    assert JobNotes(job).layout().unknown == ["uno", "dos"]


def test_the_command_maps_columns_and_refuses_a_wrong_mapping(office, tmp_path):
    file = tmp_path / "file.csv"
    file.write_bytes(declarations({"poliza": None, "Su columna": "Z-9"}))
    for wrong, message in (("Su columna=polisa", "No existe esta"), ("Otra=poliza", "con este título")):
        with pytest.raises(CommandError, match=message):
            call_command("import_declarations", str(file), "--map", wrong)
    call_command("import_declarations", str(file), "--map", "Su columna=poliza", stdout=io.StringIO())
    assert Declaration.objects.get().number == "Z-9"


def test_errors_are_paged(staff):
    job = previewed(staff, declarations(*({"parcela": n, "cultivo": f"Planta{n}x"} for n in range(1, 61))))
    first, second = (staff.get(job.get_absolute_url(), {"page": page}).text for page in (1, 2))
    assert ("Planta50x" in first, "Planta51x" in first, "Planta51x" in second) == (True, False, True)


def test_the_marked_copy_explains_each_row_and_keeps_its_cells(staff):
    rows = ({"bonificacion": -0.1}, {"parcela": "2", "bonificacion": -0.1, "cultivo": "Patata"})
    content = xlsx_of(PARCEL, *rows, percent=["bonificacion"])
    copy = staff.get(address("upload_errors", previewed(staff, content).pk)).getvalue()
    (grid,), (original,) = read_sheets(copy).values(), read_sheets(content).values()
    assert [cells[1:] for cells in grid] == original
    assert grid[1][0] is None
    assert grid[2][0].startswith("cultivo: No se reconoce")
    assert b"FFC7CE" in zipfile.ZipFile(io.BytesIO(copy)).read("xl/styles.xml")
    assert places(errors_of(import_declarations, copy)) == [(3, "cultivo")]


def test_the_template_loads_once_filled(staff):
    (header,), guide = read_sheets(staff.get(address("upload_template")).getvalue()).values()
    filled = {"Datos": (header, [[PARCEL.get(name) for name in header]]), "Columnas": (guide[0], guide[1:])}
    import_declarations(write_xlsx(filled), by=None)
    assert InsuredParcel.objects.get().price == Decimal("0.5")


def test_every_template_explains_every_column():
    kinds = [kind for kind in job_kinds() if isinstance(kind, ImportJob)]
    assert kinds
    assert [
        (kind.name, column.name)
        for kind in kinds
        for column in kind.columns
        if not kind.meanings.get(column.name, column.meaning)
    ] == []


def test_progress_is_told_while_the_import_is_under_way(staff, monkeypatch):
    send(staff, declarations({}, {"parcela": "2"}))
    url, note, seen = (
        reverse("admin:common_job_progress", args=[Job.objects.get().pk]),
        JobNotes.on_progress,
        [],
    )

    def note_and_look(*args):
        note(*args)
        seen.append(staff.get(url).json())

    monkeypatch.setattr(JobNotes, "on_progress", note_and_look)
    finish_jobs()
    assert {"state": "running", "stage": "Leyendo las filas", "done": 1, "total": 2} in seen
    assert seen[-1]["stage"].startswith("Guardando")


def test_a_second_upload_is_refused_while_one_runs(staff):
    send(staff, declarations())
    assert "de uno en uno" in send(staff, declarations()).text
    assert finish_jobs() == Job.objects.get()


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_UNPACKED_BYTES"])
def test_a_file_over_a_limit_is_never_queued(staff, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1000)
    assert "ocupa más de" in send(staff, xlsx_of(PARCEL)).text
    assert not Job.objects.exists()

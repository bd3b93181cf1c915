from datetime import timedelta
from importlib import import_module
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from common import chores
from common.importing.queue import confirm_preview, start_import
from common.importing.retention import purge_uploads
from common.models import Job, JobChunk
from config.celery import ChoreTimer, app
from office.roles import STAFF
from policies.importing.job import DeclarationImport
from policies.models import Declaration, Insurer
from tests.support.loads import load, undo
from tests.support.records import finish_jobs
from tests.support.sheets import declarations


@pytest.fixture
def staff(signed_in, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return signed_in(STAFF)


def age(job, days):
    Job.objects.filter(pk=job.pk).update(finished_at=timezone.now() - timedelta(days))


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_a_purged_load_keeps_its_counts_and_its_undoing_but_no_file_and_no_name(staff, tmp_path):
    preview = load("declarations", declarations(), staff.user, dry_run=True)
    confirm_preview(preview, by=staff.user)
    job = finish_jobs()
    age(preview, 91), age(job, 89)
    assert purge_uploads() == 0
    age(job, 91)
    app.tasks["common.run_chores"]()
    assert files(tmp_path) == []
    assert "Ana Puig" not in str([*Job.objects.values(), *JobChunk.objects.values()])
    page = staff.get(job.get_absolute_url()).text
    assert "se borraron el fichero" in page
    assert "<td>Asegurados</td>" in page
    assert purge_uploads() == 0
    for step in ("confirm", "check"):
        url = reverse(f"admin:policies_declaration_upload_{step}", args=[preview.pk])
        assert "ya no se conserva" in staff.post(url, follow=True).text
    undo(job)
    assert not Declaration.objects.exists()


def test_a_refused_file_is_purged_with_the_cells_that_its_errors_quote(staff, capsys):
    content = ContentFile(declarations({"nif": "14167864A"}), "a.csv")
    start_import(DeclarationImport, file=content, by=staff.user, dry_run=False)
    age(job := finish_jobs(), 91)
    call_command("purge_uploads", "--dry-run")
    assert "14167864A" in staff.get(job.get_absolute_url()).text
    call_command("purge_uploads")
    assert "Cargas purgadas: 1" in capsys.readouterr().out
    assert "14167864A" not in staff.get(job.get_absolute_url()).text


@pytest.mark.parametrize("has_insurer", [True, False])
def test_an_upgraded_office_keeps_its_files_until_it_sets_a_period(staff, has_insurer):
    upload_page = reverse("admin:policies_declaration_upload")
    assert "al cabo de 90 días" in staff.get(upload_page).text
    age(load("declarations", declarations(), staff.user), 4000)
    if not has_insurer:
        Insurer.objects.all().delete()
    import_module("policies.migrations.0005_upload_retention").keep_existing_uploads(apps, None)
    assert purge_uploads() == 0
    assert "sin plazo" in staff.get(upload_page).text


def test_a_failing_chore_does_not_stop_the_next(monkeypatch):
    done = []
    monkeypatch.setattr(chores, "_chores", [lambda: 1 / 0, lambda: done.append(True)])
    chores.run_chores()
    assert done


def test_a_worker_queues_the_chores_at_once_and_every_hour():
    worker = SimpleNamespace(app=Mock(), timer=Mock())
    ChoreTimer(worker).start(worker)
    seconds, queue = worker.timer.call_repeatedly.call_args.args
    queue()
    assert ChoreTimer in app.steps["consumer"]
    assert (seconds, [call.args for call in worker.app.send_task.call_args_list]) == (
        3600,
        [("common.run_chores",)] * 2,
    )

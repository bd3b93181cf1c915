import io

import pytest
from django.core.management import CommandError, call_command

from claims.settlements.season import start_season_run
from common.models import Job
from tests.support.records import finish_jobs


def test_an_interrupted_job_is_resumed_only_when_named(office):
    job = start_season_run(plan=None, by=None).job
    Job.objects.update(state=Job.State.FAILED)

    call_command("resume", stderr=(notes := io.StringIO()))
    assert f"pedrisco resume {job.pk}" in notes.getvalue()
    assert Job.objects.get().state == Job.State.FAILED

    call_command("resume", job.pk)
    assert finish_jobs().state == Job.State.DONE


def test_a_finished_or_unknown_job_is_refused(office):
    start_season_run(plan=None, by=None)
    job = finish_jobs()

    with pytest.raises(CommandError, match="ya ha terminado"):
        call_command("resume", job.pk)
    with pytest.raises(CommandError, match="No existe"):
        call_command("resume", job.pk + 1)

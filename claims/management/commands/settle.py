from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from claims.settlements.season import start_season_run
from common import formats
from common.commands import PedriscoCommand
from common.jobs.foreground import run_to_end, workers_are_listening
from common.jobs.runner import AlreadyRunning
from common.models import Job
from common.problems import Problem, Refused
from tariffs.models import Plan
from tariffs.services.rulebooks import plan_by_code


class Command(PedriscoCommand):
    help = (
        "Settle the season and wait for it, with or without a worker. Exits with 1 if any policy was refused."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--plan", help="a plan's code (default: every plan)")
        parser.add_argument(
            "--all", action="store_true", dest="everything", help="also read again what seems unchanged"
        )

    def handle(self, *args: Any, plan: str | None, everything: bool, **options: Any) -> None:
        job = self._run(plan_by_code(plan) if plan else None, everything)
        if job.state != Job.State.DONE:
            raise Refused(Problem(**problem) for problem in job.problems)
        summary = _(
            "Liquidadas: %(settled)d. Sin cambios: %(unchanged)d. Sin liquidar: %(failed)d. Total: %(total)s."
        )
        self.stdout.write(summary % (job.result | {"total": formats.euros(job.result["total"])}))
        if failures := job.season_run.failures.values_list("declaration__number", "reason"):
            raise Refused(Problem(reason, field=number) for number, reason in failures)

    def _run(self, plan: Plan | None, everything: bool) -> Job:
        with_workers = workers_are_listening()
        while True:
            try:
                job = start_season_run(plan=plan, by=None, everything=everything, enqueue=with_workers).job
            except AlreadyRunning as running:
                self.note(_("Antes se termina el cálculo que ya estaba en curso."))
                run_to_end(running.job, with_workers=with_workers, on_progress=self.show_progress)
            else:
                return run_to_end(job, with_workers=with_workers, on_progress=self.show_progress)

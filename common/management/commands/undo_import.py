from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from common.commands import PedriscoCommand
from common.importing.loads import load_kind
from common.importing.queue import start_undo
from common.jobs.foreground import run_to_end
from common.lookups import Among
from common.models import Job
from common.problems import Problem, Refused


class Command(PedriscoCommand):
    help = "Undo a load as a whole, or say what prevents it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("load", type=int, metavar="ID", help="the number of the load's job")
        parser.add_argument("--reason", default="", help="why, for the load's page")
        parser.add_argument("--dry-run", action="store_true", help="report, and undo nothing")

    def handle(self, *args: Any, load: int, reason: str, dry_run: bool, **options: Any) -> None:
        if not (job := Job.objects.filter(Among("pk", [load])).first()):
            raise Refused(_("No existe la tarea %(number)d. Busque su número en Tareas.") % {"number": load})
        if dry_run:
            kind = load_kind(job)
            kind.check_undoable(job)
            self._show(kind.undo_effects(job), _("Es una prueba: no se ha guardado nada."))
            return
        undoing = start_undo(job, by=None, reason=reason, enqueue=False)
        run_to_end(undoing, with_workers=False, on_progress=self.show_progress)
        if undoing.problems:
            raise Refused(Problem(**problem) for problem in undoing.problems)
        self._show(undoing.result["effects"], _("La carga se ha deshecho."))

    def _show(self, effects: list[dict[str, Any]], conclusion: str) -> None:
        for effect in effects:
            self.stdout.write(_("%(label)s: se borran %(deleted)d, se restauran %(restored)d") % effect)
        self.stdout.write(conclusion)

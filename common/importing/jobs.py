from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from common.importing.forms import ReadingForm
from common.importing.intake import Importer
from common.importing.loads import LoadKind
from common.importing.notes import JobNotes
from common.importing.progress import attended_by
from common.importing.questions import HIDDEN_ROWS, Topic
from common.importing.report import LISTED_CHANGES, Movement
from common.models import Job
from common.problems import Refused, condensed
from common.tables import Column, limits


class ImportJob(LoadKind):
    """One chunk, because a file is stored whole or not at all."""

    template = "common/import_outcome.html"
    importer: ClassVar[Importer]
    """A `staticmethod`."""
    columns: ClassVar[Sequence[Column]]
    meanings: ClassVar[Mapping[str, StrOrPromise]] = {}
    """For the template, by name: what a column holds, where its field does not say it."""
    topics: ClassVar[Sequence[Topic]] = (HIDDEN_ROWS,)
    """What it may ask about a file."""
    admin_pages: ClassVar[str]
    """The admin that has the upload page, as `<app>_<model>`."""

    @classmethod
    def check_upload(cls, file: Any) -> None:
        """Refuse what is not worth queueing."""
        limits.check_unopened(file, file.size)

    def load(self, job: Job) -> dict[str, Any]:
        with job.source.open("rb") as source:
            content = source.read()
        try:
            with attended_by(JobNotes(job)):
                result = self.importer(
                    content,
                    by=job.started_by,
                    dry_run=job.params["dry_run"],
                    decimal_mark=job.params["decimal_mark"],
                ).as_result()
        except Refused as refusal:
            raise Refused(condensed(refusal.problems)) from None
        if _differs_from_preview(job, result):
            raise Refused(
                _(
                    "Los datos han cambiado desde la vista previa, o ya se "
                    "cargó. Compruebe de nuevo el fichero."
                )
            )
        return result

    def progress(self, job: Job) -> dict[str, Any]:
        return (job.state == Job.State.RUNNING and JobNotes(job).progress()) or super().progress(job)

    def page_context(self, job: Job) -> dict[str, Any]:
        counts = job.result.get("counts", [])
        layout = JobNotes(job).layout()
        form = ReadingForm(job)
        movement = job.result.get("movement")
        return super().page_context(job) | {
            "counts": [count for count in counts if count["created"] + count["changed"] + count["unchanged"]],
            "movement": Movement.from_json(movement) if movement and movement["policies"] else None,
            "listed_changes": LISTED_CHANGES,
            "upload_page": f"admin:{self.admin_pages}_upload",
            "list_page": f"admin:{self.admin_pages}_changelist",
            "confirm_page": f"admin:{self.admin_pages}_upload_confirm",
            "check_page": f"admin:{self.admin_pages}_upload_check",
            "errors_page": f"admin:{self.admin_pages}_upload_errors",
            "layout": layout,
            "reading_form": form,
            "asks": form.has_questions or job.state == Job.State.REFUSED,
            "has_faulty_rows": bool(layout.known)
            and any(problem["row"] and problem["field"] not in layout.absent for problem in job.problems)
            and job.source.storage.exists(job.source.name or ""),
        }


def _differs_from_preview(job: Job, result: dict[str, Any]) -> bool:
    counts, movement = job.params.get("previewed"), job.params.get("previewed_movement")
    if not counts:
        return False
    return _figures(counts) != _figures(result["counts"]) or movement not in (None, result["movement"])


def _figures(counts: list[dict[str, Any]]) -> list[tuple[int, int, int]]:
    return [(count["created"], count["changed"], count["unchanged"]) for count in counts]

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, ClassVar

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from common.importing.forms import ReadingForm
from common.importing.intake import Importer
from common.importing.loads import LoadKind
from common.importing.notes import JobNotes
from common.importing.progress import attended_by
from common.importing.report import LISTED_CHANGES
from common.models import Job
from common.problems import Refused
from common.tables import Column, limits


class ImportJob(LoadKind):
    """One chunk, because a file is stored whole or not at all."""

    template = "common/import_outcome.html"
    importer: ClassVar[Importer]
    """A `staticmethod`."""
    columns: ClassVar[Sequence[Column]]
    meanings: ClassVar[Mapping[str, StrOrPromise]] = {}
    """For the template, by name: what a column holds, where its field does not say it."""
    admin_pages: ClassVar[str]
    """The admin that has the upload page, as `<app>_<model>`."""

    @classmethod
    def check_upload(cls, file: Any) -> None:
        """Refuse what is not worth queueing."""
        limits.check_unopened(file, file.size)

    def load(self, job: Job) -> dict[str, Any]:
        with job.source.open("rb") as source:
            content = source.read()
        with attended_by(JobNotes(job)):
            report = self.importer(
                content,
                by=job.started_by,
                dry_run=job.params["dry_run"],
                decimal_mark=job.params["decimal_mark"],
            )
        # A list, because PostgreSQL does not keep the order of an object's keys.
        counts = [asdict(count) for count in report.counts.values()]
        if (previewed := job.params.get("previewed")) and _figures(previewed) != _figures(counts):
            raise Refused(
                _(
                    "Los datos han cambiado desde la vista previa, o ya se "
                    "cargó. Compruebe de nuevo el fichero."
                )
            )
        return asdict(report) | {"counts": counts}

    def progress(self, job: Job) -> dict[str, Any]:
        return (job.state == Job.State.RUNNING and JobNotes(job).progress()) or super().progress(job)

    def page_context(self, job: Job) -> dict[str, Any]:
        counts = job.result.get("counts", [])
        layout = JobNotes(job).layout()
        return super().page_context(job) | {
            "counts": [count for count in counts if count["created"] + count["changed"] + count["unchanged"]],
            "listed_changes": LISTED_CHANGES,
            "upload_page": f"admin:{self.admin_pages}_upload",
            "list_page": f"admin:{self.admin_pages}_changelist",
            "confirm_page": f"admin:{self.admin_pages}_upload_confirm",
            "check_page": f"admin:{self.admin_pages}_upload_check",
            "errors_page": f"admin:{self.admin_pages}_upload_errors",
            "layout": layout,
            "reading_form": ReadingForm(job),
            "has_faulty_rows": bool(layout.known)
            and any(problem["row"] and problem["field"] not in layout.absent for problem in job.problems)
            and job.source.storage.exists(job.source.name or ""),
        }


def _figures(counts: list[dict[str, Any]]) -> list[tuple[int, int, int]]:
    return [(count["created"], count["changed"], count["unchanged"]) for count in counts]

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, ClassVar

from common.importing.intake import Importer
from common.importing.report import LISTED_CHANGES
from common.jobs.kinds import JobKind
from common.models import Job
from common.tables import Column


class ImportJob(JobKind):
    """One chunk, because a file is stored whole or not at all."""

    template = "common/import_outcome.html"
    importer: ClassVar[Importer]
    """A `staticmethod`."""
    columns: ClassVar[Sequence[Column]]
    admin_pages: ClassVar[str]
    """The admin that has the upload page, as `<app>_<model>`."""

    def work(self, job: Job, payload: Any) -> dict[str, Any]:
        with job.source.open("rb") as source:
            content = source.read()
        report = self.importer(
            content, by=job.started_by, dry_run=job.params["dry_run"], decimal_mark=job.params["decimal_mark"]
        )
        # A list, because PostgreSQL does not keep the order of an object's keys.
        return asdict(report) | {"counts": [asdict(count) for count in report.counts.values()]}

    def page_context(self, job: Job) -> dict[str, Any]:
        counts = job.result.get("counts", [])
        return {
            "counts": [count for count in counts if count["created"] + count["changed"] + count["unchanged"]],
            "listed_changes": LISTED_CHANGES,
            "upload_page": f"admin:{self.admin_pages}_upload",
            "list_page": f"admin:{self.admin_pages}_changelist",
        }

"""Many settlements' PDFs as one ZIP, with never more than one of them in memory."""

from collections.abc import Collection
from functools import partial
from pathlib import PurePath
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import Any
from zipfile import ZipFile

from django.contrib.auth.models import User
from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from claims.models import Settlement
from claims.settlements.bulk_approval import PerSettlementJob
from claims.settlements.documents import pdf_name, settlement_pdf
from common.jobs.kinds import register
from common.jobs.runner import start_job
from common.models import Job
from common.permissions import require_permission


@register
class ArchiveJob(PerSettlementJob):
    name = "claims.archive"
    label = _("ZIP de liquidaciones")
    permission = "claims.view_settlement"
    template = "claims/jobs/pdfs.html"
    queue = "pdf"

    def work(self, job: Job, payload: int) -> dict[str, Any]:
        settlement = Settlement.objects.get(pk=payload)
        path = default_storage.save(
            f"jobs/parts/{job.pk}-{payload}.pdf", ContentFile(settlement_pdf(settlement))
        )
        return {"id": payload, "name": pdf_name(settlement), "path": path}

    def conclude(self, job: Job, results: list[dict[str, Any]]) -> dict[str, Any]:
        with TemporaryFile() as file:
            with ZipFile(file, "w") as archive:
                taken = set()
                for part in results:
                    # Drafts of one policy have no number to tell them apart.
                    name = part["name"]
                    if name.casefold() in taken:
                        name = f"{PurePath(name).stem}.{part['id']}.pdf"
                    taken.add(name.casefold())
                    with default_storage.open(part["path"]) as pdf, archive.open(name, "w") as entry:
                        copyfileobj(pdf, entry)
            job.output.save(f"liquidaciones-{job.pk}.zip", File(file), save=False)
        for part in results:
            transaction.on_commit(partial(default_storage.delete, part["path"]))
        return {"count": len(results)}


def start_archive(*, ids: Collection[int], by: User) -> Job:
    require_permission(by, ArchiveJob.permission)
    return start_job(ArchiveJob, by=by, params={"settlements": sorted(set(ids))})

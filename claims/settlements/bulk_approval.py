"""Approving many settlements in the background, and then keeping their PDFs."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.doubts.register import refresh_doubts
from claims.models import Settlement
from claims.settlements.advances import deduction_of
from claims.settlements.approval import APPROVE, approve
from claims.settlements.documents import settlement_pdf
from common.jobs.kinds import Chunk, JobKind, register
from common.jobs.runner import start_job
from common.models import Job
from common.permissions import require_permission
from common.problems import Refused


class PerSettlementJob(JobKind):
    """One chunk for each of the ids in its `settlements` parameter."""

    def split(self, job: Job) -> Iterator[Chunk]:
        return map(Chunk, job.params["settlements"])


@register
class BulkApprovalJob(PerSettlementJob):
    """A longer chunk would hold the numbering lock while it waited for a declaration's, and deadlock."""

    name = "claims.bulk_approval"
    label = _("Aprobación de liquidaciones")
    permission = APPROVE
    template = "claims/jobs/bulk_approval.html"

    def work(self, job: Job, payload: int) -> dict[str, Any]:
        settlement = Settlement.objects.only("declaration", "amount_due").get(pk=payload)
        try:
            settlement = approve(settlement=settlement, by=User.objects.get(pk=job.params["approver"]))
        except Refused as refusal:
            reason = str(refusal)
            # The refusal rolled back any doubt that it found.
            refresh_doubts([settlement.declaration_id])
        except PermissionDenied:
            reason = gettext("Quien lanzó la tarea ya no tiene permiso para aprobar.")
        else:
            return {"id": payload, "amount": str(deduction_of(settlement).left)}
        return {"id": payload, "policy": settlement.declaration.number, "reason": reason}

    def conclude(self, job: Job, results: list[dict[str, Any]]) -> dict[str, Any]:
        approved = [result for result in results if "reason" not in result]
        if approved:
            ids = [result["id"] for result in approved]
            start_job(KeepPdfsJob, by=job.started_by, params={"settlements": ids})
        return {
            "approved": len(approved),
            "total": str(sum(Decimal(result["amount"]) for result in approved)),
            "refused": [result for result in results if "reason" in result],
        }


@register
class KeepPdfsJob(PerSettlementJob):
    name = "claims.keep_pdfs"
    label = _("PDF de liquidaciones aprobadas")
    permission = APPROVE
    template = "claims/jobs/pdfs.html"
    queue = "pdf"

    def work(self, job: Job, payload: int) -> None:
        settlement_pdf(Settlement.objects.get(pk=payload))

    def conclude(self, job: Job, results: list[None]) -> dict[str, Any]:
        return {"count": len(results)}


def start_bulk_approval(*, ids: Collection[int], by: User) -> Job:
    """A draft's amount never changes, so its id stands for the very amount that was confirmed."""
    require_permission(by, APPROVE)
    known = list(Settlement.objects.filter(pk__in=ids).order_by("pk").values_list("pk", flat=True))
    if not known:
        raise Refused(gettext("No hay ninguna liquidación que aprobar."))
    return start_job(BulkApprovalJob, by=by, params={"settlements": known, "approver": by.pk})

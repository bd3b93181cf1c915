"""What a draft of a plan would change. Nothing is stored on any settlement."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.cases.stored import CaseData, cases_of
from claims.engine import read_case, settle
from claims.settlements.season import declaration_chunks
from common.jobs.kinds import Chunk, JobKind, register
from common.jobs.runner import start_job
from common.models import Job
from common.problems import Refused
from policies.models import Declaration
from tariffs.models import PlanVersion
from tariffs.rulebook.book import Rulebook
from tariffs.services.rulebooks import rows_digest, rulebook_of, stored_rows

CHANGES_SHOWN = 500


@register
class PreviewJob(JobKind):
    name = "claims.preview"
    label = _("Previsualización de tarifa")
    permission = "tariffs.change_planversion"
    template = "claims/jobs/preview.html"

    def split(self, job: Job) -> Iterator[Chunk]:
        return declaration_chunks(Declaration.objects.in_force().filter(plan=job.params["plan"]))

    def work(self, job: Job, payload: list[int]) -> list[dict[str, str | None]]:
        if not (draft := _unchanged_draft(job)):
            raise Refused(gettext("El borrador ha cambiado durante la previsualización. Láncela de nuevo."))
        published = PlanVersion.objects.filter(pk=job.params["published"]).first()
        old_book, new_book = published and rulebook_of(published), rulebook_of(draft)
        holders = dict(Declaration.objects.filter(pk__in=payload).values_list("pk", "holder__name"))
        changes = []
        for pk, case in cases_of(payload, new_book).items():
            before = _net(old_book, case)[0] if old_book else None
            after, reason = _net(new_book, case)
            if before != after:
                changes.append(
                    {
                        "policy": case["id"],
                        "holder": holders[pk],
                        "before": before,
                        "after": after,
                        "reason": reason,
                    }
                )
        return changes

    def conclude(self, job: Job, results: list[list[dict[str, Any]]]) -> dict[str, Any]:
        changes = [change for result in results for change in result]
        for change in changes:
            change["difference"] = str(Decimal(change["after"] or 0) - Decimal(change["before"] or 0))
        # Those that could no longer be settled come first, then the largest differences.
        changes.sort(
            key=lambda change: (not change["reason"], -abs(Decimal(change["difference"])), change["policy"])
        )
        differences = [Decimal(change["difference"]) for change in changes if not change["reason"]]
        return {
            "changes": changes[:CHANGES_SHOWN],
            "changed": len(changes),
            "gain": sum(difference > 0 for difference in differences),
            "lose": sum(difference < 0 for difference in differences),
            "refused": len(changes) - len(differences),
            "difference": str(sum(differences)),
        }

    def page_context(self, job: Job) -> dict[str, Any]:
        return {"version": _unchanged_draft(job)}


def _unchanged_draft(job: Job) -> PlanVersion | None:
    draft = PlanVersion.objects.filter(pk=job.params["draft"]).first()
    return draft if draft and rows_digest(stored_rows(draft)) == job.params["digest"] else None


def _net(book: Rulebook, case: CaseData) -> tuple[str | None, str]:
    try:
        return str(settle(book, read_case(case)).net), ""
    except Refused as refusal:
        return None, str(refusal)


def start_preview(*, draft: PlanVersion, by: User | None) -> Job:
    if not draft.is_draft:
        raise Refused(gettext("Solo se previsualiza un borrador."))
    published = draft.plan.current_version()
    params = {
        "plan": draft.plan_id,
        "draft": draft.pk,
        "digest": rows_digest(stored_rows(draft)),
        "published": published and published.pk,
    }
    return start_job(PreviewJob, by=by, params=params)

"""The season run: every declaration in force, settled in chunks."""

from collections.abc import Iterator
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from claims.models import RunFailure, SeasonRun, Settlement
from claims.services.settling import settle_declarations
from common.jobs.kinds import Chunk, JobKind, register
from common.jobs.running import start_job
from common.models import Job
from policies.models import Declaration
from tariffs.models import Plan

PARCELS_PER_CHUNK = 500
FAILURES_SHOWN = 500


def declaration_chunks(declarations: QuerySet[Declaration]) -> Iterator[Chunk]:
    """Chunks of about the same work, whether they hold one cooperative or a hundred small farms."""
    ids: list[int] = []
    parcels = 0
    for pk, count in declarations.annotate(count=Count("parcels")).order_by("pk").values_list("pk", "count"):
        ids.append(pk)
        parcels += max(count, 1)
        if parcels >= PARCELS_PER_CHUNK:
            yield Chunk(ids, len(ids))
            ids, parcels = [], 0
    if ids:
        yield Chunk(ids, len(ids))


def live_settlements(plan_id: int | None = None) -> QuerySet[Settlement]:
    live = Settlement.objects.filter(is_live=True)
    return live.filter(declaration__plan=plan_id) if plan_id else live


@register
class SeasonJob(JobKind):
    name = "claims.season"
    label = _("Cálculo de campaña")
    permission = "claims.add_seasonrun"
    template = "claims/jobs/season.html"

    def split(self, job: Job) -> Iterator[Chunk]:
        # One that is no longer in force is visited too, to withdraw its draft.
        settled = live_settlements().values("declaration")
        declarations = Declaration.objects.filter(Q(state=Declaration.State.IN_FORCE) | Q(pk__in=settled))
        plan_id = job.params["plan"]
        return declaration_chunks(declarations.filter(plan=plan_id) if plan_id else declarations)

    def work(self, job: Job, payload: list[int]) -> dict[str, int]:
        outcome = settle_declarations(ids=payload, run_id=job.pk)
        RunFailure.objects.bulk_create(
            RunFailure(run_id=job.pk, declaration_id=pk, reason=reason)
            for pk, reason in outcome.failures.items()
        )
        return {"settled": outcome.settled, "unchanged": outcome.unchanged, "failed": len(outcome.failures)}

    def conclude(self, job: Job, results: list[dict[str, int]]) -> dict[str, Any]:
        counts = {
            name: sum(result[name] for result in results) for name in ("settled", "unchanged", "failed")
        }
        total = live_settlements(job.params["plan"]).aggregate(total=Sum("net"))["total"]
        return counts | {"total": str(total or 0)}

    def page_context(self, job: Job) -> dict[str, Any]:
        run = job.season_run
        return {"run": run, "failures": run.failures.select_related("declaration__holder")[:FAILURES_SHOWN]}


@transaction.atomic
def start_season_run(*, plan: Plan | None, by: User | None, enqueue: bool = True) -> SeasonRun:
    """Raises `AlreadyRunning` while another run is under way."""
    job = start_job(SeasonJob, by=by, params={"plan": plan and plan.pk}, lock="season", enqueue=enqueue)
    return SeasonRun.objects.create(job=job, plan=plan)

"""The season run: every declaration in force, settled in chunks."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from claims.engine import ENGINE_VERSION
from claims.models import RunFailure, SeasonRun, Settlement
from claims.settlements.drafts import settle_declarations
from common.bulk import garbage_collector_paused
from common.jobs.kinds import Chunk, JobKind, register
from common.jobs.runner import start_job
from common.models import Job
from policies.models import Declaration
from policies.models.declarations import DeclarationQuerySet
from tariffs.models import Plan
from tariffs.services.rulebooks import current_versions

MOST_SWEEPS = 3
FAILURES_SHOWN = 500


def declaration_chunks(declarations: QuerySet[Declaration]) -> Iterator[Chunk]:
    """Chunks of about the same work, whether they hold one cooperative or a hundred small farms."""
    ids: list[int] = []
    parcels = 0
    for pk, count in declarations.annotate(count=Count("parcels")).order_by("pk").values_list("pk", "count"):
        ids.append(pk)
        parcels += max(count, 1)
        if parcels >= settings.PARCELS_PER_CHUNK:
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
        in_force = _of_the_run(job).in_force()
        if not job.params["everything"]:
            versions = [version.pk for version in current_versions().values()]
            in_force = in_force.exclude(
                Exists(_unrevised().filter(version__in=versions, engine_version=ENGINE_VERSION))
            )
        yield from declaration_chunks(in_force)
        # One that is no longer in force is visited too, to withdraw its draft.
        drafts = live_settlements().filter(declaration=OuterRef("pk"), state=Settlement.State.DRAFT)
        yield from declaration_chunks(
            _of_the_run(job).exclude(state=Declaration.State.IN_FORCE).filter(Exists(drafts))
        )

    def leftovers(self, job: Job) -> Iterator[Chunk]:
        """Declarations that were edited, or came into force, while the run went on."""
        sweeps = job.params.get("sweeps", 0)
        if sweeps < MOST_SWEEPS:
            Job.objects.filter(pk=job.pk).update(params=job.params | {"sweeps": sweeps + 1})
            failed = RunFailure.objects.filter(
                run=job.pk, declaration=OuterRef("pk"), revision=OuterRef("revision")
            )
            yield from declaration_chunks(
                _of_the_run(job).in_force().exclude(Exists(_unrevised())).exclude(Exists(failed))
            )

    def work(self, job: Job, payload: list[int]) -> None:
        with garbage_collector_paused():
            failures = settle_declarations(ids=payload, run_id=job.pk).failures
        RunFailure.objects.filter(run=job.pk, declaration__in=payload).delete()
        RunFailure.objects.bulk_create(
            RunFailure(run_id=job.pk, declaration_id=pk, revision=revision, reason=failures[pk])
            for pk, revision in Declaration.objects.filter(pk__in=failures).values_list("pk", "revision")
        )

    def conclude(self, job: Job, results: list[None]) -> dict[str, Any]:
        live = live_settlements(job.params["plan"]).aggregate(
            total=Sum("net"), settled=Count("pk", filter=Q(run=job.pk))
        )
        failed = RunFailure.objects.filter(run=job.pk).count()
        unchanged = _of_the_run(job).in_force().count() - live["settled"] - failed
        return {
            "settled": live["settled"],
            "unchanged": unchanged,
            "failed": failed,
            "total": str(live["total"] or 0),
        }

    def page_context(self, job: Job) -> dict[str, Any]:
        run = job.season_run
        return {"run": run, "failures": run.failures.select_related("declaration__holder")[:FAILURES_SHOWN]}


def _of_the_run(job: Job) -> DeclarationQuerySet:
    plan_id = job.params["plan"]
    return Declaration.objects.filter(plan=plan_id) if plan_id else Declaration.objects.all()


def _unrevised() -> QuerySet[Settlement]:
    """As a subquery: the declaration's live settlement, unless the declaration has changed since."""
    return live_settlements().filter(declaration=OuterRef("pk"), declaration_revision=OuterRef("revision"))


@transaction.atomic
def start_season_run(
    *, plan: Plan | None, by: User | None, everything: bool = False, enqueue: bool = True
) -> SeasonRun:
    """Raises `AlreadyRunning` while another run is under way.

    Only declarations marked as changed are read again, unless `everything` is asked for.
    """
    job = start_job(
        SeasonJob,
        by=by,
        params={"plan": plan and plan.pk, "everything": everything},
        lock="season",
        enqueue=enqueue,
    )
    return SeasonRun.objects.create(job=job, plan=plan)

"""Giving a stage date to a crop and comarca in the background, and taking it back."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Max
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.fieldwork.appraisals import changing_appraisals
from claims.mending.stage_dates import StageDate, check_stage_date, left_out, reach_of, signed_stages
from claims.models import Appraisal
from claims.settlements.drafts import settle_declarations
from claims.settlements.season import FAILURES_SHOWN, declaration_chunks
from common.jobs.kinds import Chunk, JobKind, register
from common.jobs.runner import start_job
from common.lookups import Among
from common.models import Job
from common.permissions import require_permission
from common.problems import Refused
from common.translation import gettext_noop
from policies.models import Declaration, InsuredParcel
from policies.services.locks import lock_declarations

GIVE_DATES = "claims.change_appraisal"
_GIVEN = gettext_noop("Fecha dada a toda la comarca")
_UNDONE = gettext_noop("Fecha de toda la comarca deshecha")

Data = dict[str, Any]


class _StageJob(JobKind):
    permission = GIVE_DATES
    template = "claims/jobs/stage_date.html"

    def conclude(self, job: Job, results: list[Data]) -> Data:
        return {
            "parcels": sum(len(versions) for result in results for _pk, versions in result["written"]),
            "policies": sum(len(result["written"]) for result in results),
            "skipped": [each for result in results for each in result["skipped"]],
        }

    def page_context(self, job: Job) -> Data:
        return {
            "given": StageDate.from_params(job.params),
            "skipped": job.result.get("skipped", [])[:FAILURES_SHOWN],
            "undoings": Job.objects.filter(kind=UndoStageDateJob.name, params__undoes=job.pk),
        }


@register
class StageDateJob(_StageJob):
    name = "claims.stage_date"
    label = _("Fecha de estado para una comarca")

    def split(self, job: Job) -> Iterator[Chunk]:
        reach = reach_of(StageDate.from_params(job.params))
        # Those with only skipped parcels are visited too, so that the job lists them.
        skipped = InsuredParcel.objects.filter(Among("pk", (each["id"] for each in reach.skipped)))
        ids = reach.policies | set(skipped.values_list("declaration", flat=True))
        return declaration_chunks(Declaration.objects.filter(Among("pk", ids)))

    def work(self, job: Job, payload: list[int]) -> Data:
        lock_declarations(payload)
        stage, reach = job.params["stage"], reach_of(StageDate.from_params(job.params), payload)
        return _write(job, reach.blank, reach.skipped, _GIVEN, lambda days: days | {stage: job.params["day"]})


@register
class UndoStageDateJob(_StageJob):
    name = "claims.undo_stage_date"
    label = _("Fecha de estado deshecha")

    def split(self, job: Job) -> Iterator[Chunk]:
        done = Job.objects.get(pk=job.params["undoes"]).chunks.exclude(done_at=None)
        results: Iterable[Any] = done.values_list("result", flat=True)
        return (Chunk(written, len(written)) for result in results if (written := result["written"]))

    def work(self, job: Job, payload: list[tuple[int, list[int]]]) -> Data:
        ids = [declaration.pk for declaration in lock_declarations(pk for pk, _versions in payload)]
        stage, signed = job.params["stage"], signed_stages(ids)
        given = Appraisal.history.filter(Among("history_id", (it for _pk, each in payload for it in each)))
        since = dict(given.values_list("id", "history_id"))
        versions = Appraisal.history.filter(Among("id", since)).values_list("id", "history_id", "stages")
        changed = {pk for pk, at, days in versions if at > since[pk] and days.get(stage) != job.params["day"]}
        untouched, skipped = [], []
        for appraisal in Appraisal.objects.filter(Among("pk", since)).select_related("parcel__declaration"):
            if stage not in appraisal.stages:
                continue
            if appraisal.pk in changed:
                skipped.append(left_out(appraisal.parcel, gettext("Alguien ha cambiado la fecha después.")))
            elif signed[appraisal.owner_id, appraisal.parcel.number].get(stage) == job.params["day"]:
                skipped.append(left_out(appraisal.parcel, gettext("Un acta firmada ha confirmado la fecha.")))
            else:
                untouched.append(appraisal)
        return _write(job, untouched, skipped, _UNDONE, lambda days: {k: days[k] for k in days if k != stage})


def start_stage_date(*, given: StageDate, by: User) -> Job:
    require_permission(by, GIVE_DATES)
    warning = check_stage_date(given)
    if not reach_of(given).blank:
        raise Refused(gettext("Ninguna parcela con daños de este cultivo y comarca puede tomar la fecha."))
    return start_job(StageDateJob, by=by, params=given.as_params() | {"warning": warning})


def start_undoing(*, job: Job, by: User) -> Job:
    """Safe to repeat. An interrupted job is undone as far as it went."""
    require_permission(by, GIVE_DATES)
    if job.kind != StageDateJob.name:
        raise Refused(gettext("Esta tarea no dio ninguna fecha. Para reponer una, désela de nuevo."))
    if job.state == Job.State.RUNNING:
        raise Refused(gettext("La tarea sigue en curso. Espere a que termine para deshacerla."))
    return start_job(UndoStageDateJob, by=by, params=job.params | {"undoes": job.pk}, lock=f"undo:{job.pk}")


def _write(
    job: Job, appraisals: Iterable[Appraisal], skipped: list[Data], why: str, edit: Callable[[Data], Data]
) -> Data:
    """`written` pairs each policy with the versions that this added to its appraisals' history."""
    by_policy, written = defaultdict(list), []
    for appraisal in appraisals:
        by_policy[appraisal.owner_id].append(appraisal)
    for pk, own in by_policy.items():
        try:
            with changing_appraisals(pk, by=job.started_by) as changes:
                for appraisal in own:
                    appraisal.stages = edit(appraisal.stages)
                    appraisal._change_reason = f"{why} · {job.pk}"  # type: ignore[attr-defined]
                    changes.save(appraisal)
        except Refused as refusal:
            skipped += (left_out(appraisal.parcel, str(refusal)) for appraisal in own)
        else:
            versions = Appraisal.history.filter(Among("id", (it.pk for it in own))).order_by().values("id")
            written.append((pk, [row["last"] for row in versions.annotate(last=Max("history_id"))]))
    settle_declarations(ids=[pk for pk, _versions in written])
    return {"written": written, "skipped": skipped}

from collections import Counter
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext_lazy as _

from claims.history.holders import COLLECT, collect_holders, describe, holder_batches
from common.jobs.kinds import Chunk, JobKind, register
from common.models import Job


@register
class HistoryCollection(JobKind):
    name = "collect_history"
    label = _("Recogida del histórico de nuestras pólizas")
    permission = COLLECT
    template = "claims/history_outcome.html"

    def split(self, job: Job) -> Iterable[Chunk]:
        return [Chunk(ids, len(ids)) for ids in holder_batches() or [[]]]

    def work(self, job: Job, payload: Any) -> dict[str, int]:
        return dict(collect_holders(holder_ids=payload, by=job.started_by))

    def conclude(self, job: Job, results: list[Any]) -> dict[str, Any]:
        return {"counts": dict(sum(map(Counter[str], results), Counter[str]()))}

    def page_context(self, job: Job) -> dict[str, Any]:
        return {"lines": describe(Counter(job.result["counts"])) if "counts" in job.result else []}

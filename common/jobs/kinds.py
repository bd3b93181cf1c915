"""What each kind of background job does. Apps register theirs in their `tasks` module."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    from common.models import Job


@dataclass(frozen=True)
class Chunk:
    payload: Any = None
    size: int = 1


class JobKind:
    name: ClassVar[str]
    label: ClassVar[StrOrPromise]
    permission: ClassVar[str]
    """Lets a user see and resume jobs of this kind."""
    template: ClassVar[str]
    """Shows the outcome on the job's page."""
    queue: ClassVar[str] = "default"

    def split(self, job: Job) -> Iterable[Chunk]:
        return [Chunk()]

    def work(self, job: Job, payload: Any) -> Any:
        """Do one chunk, inside a transaction, and return JSON data. `Refused` ends the whole job."""
        raise NotImplementedError

    def leftovers(self, job: Job) -> Iterable[Chunk]:
        """Work that arose meanwhile, asked for when every chunk is done. It must run out."""
        return ()

    def conclude(self, job: Job, results: list[Any]) -> dict[str, Any]:
        """The job's result, from those of its chunks."""
        return results[0]

    def progress(self, job: Job) -> dict[str, Any]:
        """`done` and `total`, and perhaps the `stage` that they count."""
        return job.progress()

    def page_context(self, job: Job) -> dict[str, Any]:
        return {}


_kinds: dict[str, JobKind] = {}
K = TypeVar("K", bound=type[JobKind])


def register(kind: K) -> K:
    _kinds[kind.name] = kind()
    return kind


def job_kind(name: str) -> JobKind:
    return _kinds[name]


def job_kinds() -> list[JobKind]:
    return list(_kinds.values())

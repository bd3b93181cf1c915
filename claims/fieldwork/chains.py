"""Actas signed one after another with no signal: their order, and the changes that are the sender's own.

An acta stores how it moved each digest of `Visit.seen`. Its follower's digests are moved in the same way,
so they match what is stored unless someone else has written in between.
"""

from collections.abc import Collection, Iterator, Mapping
from uuid import UUID

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from claims.fieldwork.visit import Kind, Visit
from claims.models import Claim, Inspection, KeptActa
from common.problems import Problem

Seen = Mapping[str, str]


def predecessors(claim: Claim, author: User, after: Collection[UUID]) -> list[Inspection]:
    """The applied ones, with those that they followed in turn, oldest first."""
    if not after:
        return []
    wanted, found = set(map(str, after)), []
    own = Inspection.objects.filter(claim__declaration=claim.declaration_id, author=author)
    for acta in own.defer("content").order_by("-pk"):
        if str(acta.submission) in wanted:
            wanted.update(acta.follows)
            found.append(acta)
    return found[::-1]


def order_problems(claim: Claim, author: User, after: Collection[UUID]) -> Iterator[Problem]:
    missing = set(after) - {acta.submission for acta in predecessors(claim, author, after)}
    for kept in kept_among(claim, author, missing):
        missing.remove(kept.submission)
        words = {"acta": kept, "state": kept.get_state_display()}
        yield Problem(_("Va después de «%(acta)s», que está en estado «%(state)s».") % words)
    if missing:
        yield Problem(_("Va después de un acta que aún no ha llegado. Se aplicará cuando llegue aquella."))


def kept_among(claim: Claim, author: User, submissions: Collection[UUID]) -> list[KeptActa]:
    if not submissions:
        return []
    own = KeptActa.objects.filter(claim__declaration=claim.declaration_id, author=author)
    return [kept for kept in own.select_related("claim").order_by("pk") if kept.submission in submissions]


def caught_up(visit: Visit, seen: Seen, earlier: list[Inspection]) -> Seen:
    for acta in earlier:
        moved = {}
        for path, digest in seen.items():
            keys = (_key(visit.kind, path, digest, claim) for claim in (visit.claim, None))
            moved[path] = next((acta.transitions[key] for key in keys if key in acta.transitions), digest)
        seen = moved
    return seen


def digests_of(visit: Visit) -> dict[Kind, Seen]:
    """As an inspection and as an appraisal see them. Take them before the visit's records are written."""
    other = Kind.FINAL if visit.is_immediate else Kind.IMMEDIATE
    return {visit.kind: visit.seen, other: Visit(visit.claim, other).seen}


def transitions_of(inspection: Inspection, before: dict[Kind, Seen], seen: Seen) -> dict[str, str]:
    """Of an acta whose figures are written, and which is about to be stored."""
    visit = Visit(claim := inspection.claim, Kind(inspection.kind))
    visit.last = inspection
    moves = {}
    for kind, digests in digests_of(visit).items():
        for path, digest in digests.items():
            if (old := before[kind].get(path, digest)) != digest:
                is_shared = path.startswith(("parcels.", "findings"))
                moves[_key(kind, path, old, None if is_shared else claim)] = digest
    # Where the office let it overwrite a change, the same claim's next acta may overwrite it too.
    for path, digest in seen.items():
        if digest != before[visit.kind].get(path, digest):
            moves[_key(visit.kind, path, digest, claim)] = visit.seen[path]
    return moves


def _key(kind: Kind, path: str, digest: str, claim: Claim | None) -> str:
    view = "inspection" if kind == Kind.IMMEDIATE else "appraisal"
    return f"{claim.pk if claim else '*'} {view} {path} {digest}"

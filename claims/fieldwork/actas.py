"""Filing a signed acta, exactly once and over nothing that its author did not see."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.files.base import File
from django.db import transaction
from django.utils.translation import gettext as _

from claims.fieldwork import chains, images
from claims.fieldwork.attachments import Attachments, read_attachments
from claims.fieldwork.conflicts import Conflict, changes_since, open_visit
from claims.fieldwork.consequences import advance_claim
from claims.fieldwork.content import content_of, with_shown
from claims.fieldwork.entries import read_heading, read_parts, typed_parts
from claims.fieldwork.estimates import estimate_of
from claims.fieldwork.figures import apply_entries
from claims.fieldwork.notes import Notes
from claims.fieldwork.sections import Entry
from claims.fieldwork.visit import Visit
from claims.locks import locked_claim
from claims.models import Claim, Inspection
from claims.settlements.drafts import settle_declarations
from common.problems import Problem, Refused

Outcome = Inspection.Outcome
_NO_NOTES = Notes()


@dataclass(frozen=True)
class SignedActa:
    submission: UUID
    author: User
    seen: Mapping[str, str]
    data: Mapping[str, Any]
    notes: Notes = _NO_NOTES


@dataclass(frozen=True)
class Waiver:
    """The office's leave to apply an acta whose author is no longer the claim's adjuster."""

    by: User
    over_changes: bool = False
    """Also over changed figures, and without the earlier actas that it names."""


@transaction.atomic
def file_inspection(
    *,
    claim: Claim,
    by: User,
    submission: UUID,
    seen: Mapping[str, str],
    data: Mapping[str, Any],
    signature: File | None,
    photos: Sequence[tuple[str, File]],
) -> Inspection:
    """`data` holds text as typed, and flags: `kind`, `inspected_on`, `remarks`, `outcome`, `reasons`,
    `signer_name`, `findings`, and `parcels` and `installations` by number. `claims.fieldwork.inputs`
    names their fields. `seen` is `Visit.seen` as it was shown; each photo comes with its parcel's number.
    """
    claim = locked_claim(claim)
    if stored := Inspection.objects.filter(submission=submission).first():
        refuse_if_anothers(stored, claim, by)
        return stored
    _require_adjuster(claim, by)
    return apply_acta(
        claim, SignedActa(submission, by, seen, data), read_attachments(claim, signature, photos)
    )


@transaction.atomic
def apply_acta(
    claim: Claim, acta: SignedActa, files: Attachments, waiver: Waiver | None = None
) -> Inspection:
    claim, author, notes = locked_claim(claim), acta.author, acta.notes
    over_changes = bool(waiver and waiver.over_changes)
    if not waiver and claim.adjuster_id != author.pk:
        raise Conflict(_("El siniestro ya no está asignado a quien firmó el acta."))
    if not over_changes and (waits := list(chains.order_problems(claim, author, notes.after))):
        raise Conflict(waits)
    visit, earlier = open_visit(claim, acta.data), chains.predecessors(claim, author, notes.after)
    seen, before = chains.caught_up(visit, acta.seen, earlier), chains.digests_of(visit)
    if not over_changes and (changes := changes_since(visit, seen, acta.data)):
        raise Conflict(changes)

    problems: list[Problem] = []
    with _gathering(problems):
        heading = read_heading(visit, _typed(acta.data), signed=True)
    is_signed = acta.data.get("outcome") != Outcome.REFUSED
    problems += _file_problems(visit, files, is_signed=is_signed, is_reviewed=over_changes)
    with _gathering(problems):
        entries = read_parts(visit, acta.data)
        if not entries:
            raise Refused(_("El acta está vacía: anote al menos una parcela."))
        reports = apply_entries(visit, entries, author, policy_prevails=over_changes)
    if problems:
        raise Refused(problems)

    content = content_of(visit, entries, reports, remarks=heading.get("remarks", ""), by=author)
    inspection = Inspection(
        claim=claim,
        kind=visit.kind,
        version=visit.next_version,
        submission=acta.submission,
        author=author,
        inspected_on=date.fromisoformat(heading["inspected_on"]),
        signed_at=notes.signed_at,
        content=with_shown(content, notes.shown),
        outcome=heading["outcome"],
        reasons=heading.get("reasons", ""),
        signer_name=heading.get("signer_name", ""),
        signature=files.signature if is_signed else None,
        follows=[str(each.submission) for each in earlier],
    )
    advance_claim(visit, inspection, on_behalf=waiver.by if waiver else None)
    own = {path: seen[path] for path in ("claim", *typed_parts(acta.data)) if path in seen}
    inspection.transitions = chains.transitions_of(inspection, before, own)
    # Files come last, because no rollback would remove them.
    inspection.save()
    for photo in files.photos:
        photo.inspection = inspection
        photo.save()
    fills_policy = any("policy" in entry for entry in entries.values())
    if not visit.is_immediate or (fills_policy and visit.declaration.settlements.exists()):
        # Once the acta is stored, or its own figures would be doubted for differing from the one before.
        settle_declarations(ids=[claim.declaration_id])
    return inspection


@transaction.atomic
def rehearse_inspection(
    *, claim: Claim, by: User, seen: Mapping[str, str], data: Mapping[str, Any], notes: Notes = _NO_NOTES
) -> Entry:
    """The content that an unsigned acta would have, with its `estimate`. It stores nothing."""
    claim = locked_claim(claim)
    _require_adjuster(claim, by)
    visit, earlier = open_visit(claim, data), chains.predecessors(claim, by, notes.after)
    if changes := changes_since(visit, chains.caught_up(visit, seen, earlier), data):
        raise Conflict(changes)
    problems: list[Problem] = []
    with _gathering(problems):
        read_heading(visit, _typed(data), signed=False)
    with _gathering(problems):
        entries = read_parts(visit, data)
        reports = apply_entries(visit, entries, by)
    if problems:
        raise Refused(problems)
    content = content_of(visit, entries, reports, remarks="", by=by)
    unapplied = notes.after - {acta.submission for acta in earlier}
    content["estimate"] = estimate_of(visit, lacks_earlier_actas=bool(unapplied))
    transaction.set_rollback(True)
    return content


def refuse_if_anothers(stored: Any, claim: Claim, by: User) -> None:
    if (stored.claim_id, stored.author_id) != (claim.pk, by.pk):
        raise Refused(_("Este envío ya corresponde a otra acta."))


def _require_adjuster(claim: Claim, by: User) -> None:
    if claim.adjuster_id != by.pk or not by.has_perm("claims.inspect_claim"):
        raise PermissionDenied


def _typed(data: Mapping[str, Any]) -> Entry:
    return {name: value for name, value in data.items() if name != "kind"}


@contextmanager
def _gathering(problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        problems += refusal.problems


def _file_problems(
    visit: Visit, files: Attachments, *, is_signed: bool, is_reviewed: bool
) -> Iterator[Problem]:
    """The office may do without a photo, but never without the signature."""
    if is_signed and not files.signature:
        unread = [problem for problem in files.unread if problem.field == "signature"]
        yield from unread or [Problem(_("Falta la firma."), field="signature")]
    if is_reviewed:
        return
    yield from (problem for problem in files.unread if problem.field != "signature")
    if len(files.photos) > images.MOST_PHOTOS:
        yield Problem(_("Un acta admite hasta %(most)d fotos.") % {"most": images.MOST_PHOTOS})
    for photo in files.photos:
        path = f"parcels.{photo.parcel.number}" if photo.parcel else "parcels"
        if path not in visit.parts:
            message = _("La foto es de una parcela que no forma parte de esta visita.")
            yield Problem(message, field=f"{path}.photos")

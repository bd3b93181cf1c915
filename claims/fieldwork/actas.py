"""Filing a signed acta, exactly once and over nothing that its author did not see."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any
from uuid import UUID, uuid4

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile, File
from django.db import transaction
from django.utils.translation import gettext as _

from claims.fieldwork import images
from claims.fieldwork.consequences import advance_claim
from claims.fieldwork.content import content_of
from claims.fieldwork.entries import at, read_heading, read_parts, typed_parts, unreadable
from claims.fieldwork.figures import apply_entries
from claims.fieldwork.sections import Entry
from claims.fieldwork.starting_values import stored_in_words
from claims.fieldwork.visit import MOVES, Kind, Visit
from claims.locks import locked_claim
from claims.models import Claim, Inspection, Photo
from claims.models.claims import CLAIM_WORKFLOW
from claims.settlements.drafts import settle_declarations
from common.problems import Problem, Refused
from policies.models import Declaration

Outcome = Inspection.Outcome


class Conflict(Refused):
    """Something changed in the office after the visit was opened."""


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
        if (stored.claim_id, stored.author_id) != (claim.pk, by.pk):
            raise Refused(_("Este envío ya corresponde a otra acta."))
        return stored
    visit, typed = _open(claim, by, data)
    _refuse_conflicts(visit, seen, typed)

    problems: list[Problem] = []
    with _gathering(problems):
        heading = read_heading(visit, typed, signed=True)
    with _gathering(problems, "signature"):
        signature_png = _signature(signature) if typed.get("outcome") != Outcome.REFUSED else None
    pictures = _pictures(visit, photos, problems)
    with _gathering(problems):
        entries = read_parts(visit, typed)
        if not entries:
            raise Refused(_("El acta está vacía: anote al menos una parcela."))
        reports = {} if visit.is_immediate else apply_entries(visit, entries, by)
    if problems:
        raise Refused(problems)

    inspection = Inspection(
        claim=claim,
        kind=visit.kind,
        version=visit.next_version,
        submission=submission,
        author=by,
        inspected_on=date.fromisoformat(heading["inspected_on"]),
        content=content_of(visit, entries, reports, remarks=heading.get("remarks", ""), by=by),
        outcome=heading["outcome"],
        reasons=heading.get("reasons", ""),
        signer_name=heading.get("signer_name", ""),
    )
    advance_claim(visit, inspection)
    # Files come last, because no rollback would remove them.
    if signature_png:
        inspection.signature = ContentFile(signature_png, f"{uuid4().hex}.png")
    inspection.save()
    for parcel, jpeg in pictures:
        Photo.objects.create(
            inspection=inspection, parcel=parcel, image=ContentFile(jpeg, f"{uuid4().hex}.jpg")
        )
    if not visit.is_immediate:
        # Once the acta is stored, or its own figures would be doubted for differing from the one before.
        settle_declarations(ids=[claim.declaration_id])
    return inspection


@transaction.atomic
def rehearse_inspection(*, claim: Claim, by: User, seen: Mapping[str, str], data: Mapping[str, Any]) -> Entry:
    """The content that an unsigned acta would have. It stores nothing."""
    visit, typed = _open(locked_claim(claim), by, data)
    _refuse_conflicts(visit, seen, typed)
    problems: list[Problem] = []
    with _gathering(problems):
        read_heading(visit, typed, signed=False)
    with _gathering(problems):
        entries = read_parts(visit, typed)
        reports = {} if visit.is_immediate else apply_entries(visit, entries, by)
    if problems:
        raise Refused(problems)
    content = content_of(visit, entries, reports, remarks="", by=by)
    transaction.set_rollback(True)
    return content


def _open(claim: Claim, by: User, data: Mapping[str, Any]) -> tuple[Visit, Entry]:
    if claim.adjuster_id != by.pk or not by.has_perm("claims.inspect_claim"):
        raise PermissionDenied
    typed = dict(data)
    if (kind := typed.pop("kind", None)) not in Kind.values:
        raise unreadable()
    if not CLAIM_WORKFLOW.allows(claim, MOVES[kind]):
        message = _("El siniestro está ahora en estado «%(state)s», que no admite esta acta.")
        raise Conflict(message % {"state": claim.get_state_display()})
    if claim.declaration.state != Declaration.State.IN_FORCE:
        raise Refused(_("La póliza %(policy)s no está en vigor.") % {"policy": claim.declaration})
    return Visit(claim, Kind(kind)), typed


def _refuse_conflicts(visit: Visit, seen: Mapping[str, str], typed: Entry) -> None:
    problems = []
    if seen.get("claim") != visit.seen["claim"]:
        message = _(
            "Han cambiado el riesgo, las fechas o las parcelas del siniestro, o hay un acta posterior."
        )
        problems.append(Problem(message))
    for path in typed_parts(typed):
        if path in visit.parts and seen.get(path) != visit.seen[path]:
            changed = _("Sus datos han cambiado desde que abrió la visita.")
            problems.append(
                Problem(f"{changed} {stored_in_words(visit, visit.parts[path])}".strip(), field=path)
            )
    if problems:
        raise Conflict(problems)


@contextmanager
def _gathering(problems: list[Problem], path: str = "") -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        problems += at(path, refusal.problems)


def _signature(upload: File | None) -> bytes:
    if upload is None:
        raise Refused(_("Falta la firma."))
    return images.signature_png(upload)


def _pictures(
    visit: Visit, photos: Sequence[tuple[str, File]], problems: list[Problem]
) -> list[tuple[Any, bytes]]:
    if len(photos) > images.MOST_PHOTOS:
        problems.append(Problem(_("Un acta admite hasta %(most)d fotos.") % {"most": images.MOST_PHOTOS}))
        return []
    pictures = []
    for number, upload in photos:
        with _gathering(problems, f"parcels.{number}.photos"):
            if not (part := visit.parts.get(f"parcels.{number}")):
                raise Refused(_("La foto es de una parcela que no forma parte de esta visita."))
            pictures.append((part.record, images.photo_jpeg(upload)))
    return pictures

"""Receiving a signed acta: it is applied or else kept whole, and either happens once."""

import logging
from collections.abc import Iterable, Sequence
from uuid import UUID

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.files.base import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from claims import events
from claims.fieldwork.access import claims_ever_of
from claims.fieldwork.actas import Waiver, apply_acta, refuse_if_anothers
from claims.fieldwork.attachments import Attachments, read_attachments
from claims.fieldwork.chains import kept_among
from claims.fieldwork.conflicts import Conflict
from claims.fieldwork.kept.sent import legible, notes_of, signed_acta
from claims.locks import locked_claim
from claims.models import Claim, Event, Inspection, KeptActa
from claims.models.kept_actas import KEPT_ACTA_WORKFLOW
from common.problems import Problem, Refused

logger = logging.getLogger(__name__)

_REPLACED = gettext_noop("El perito la sustituyó por otra, firmada de nuevo.")
_EVENTS = {
    "apply": Event.Kind.ACTA_APPLIED,
    "set_aside": Event.Kind.ACTA_SET_ASIDE,
    "restore": Event.Kind.ACTA_RESTORED,
}


def receive_acta(
    *,
    claim: Claim,
    by: User,
    submission: UUID,
    text: str,
    signature: File | None,
    photos: Sequence[tuple[str, File]],
    keep: bool = True,
    refusal: Refused | None = None,
) -> Inspection | KeptActa:
    """`text` is the acta's JSON. Without `keep` a refusal is raised. `refusal` is one already met."""
    if known := _known(claim, by, submission):
        return known
    if not claims_ever_of(by).filter(pk=claim.pk).exists():
        raise PermissionDenied
    # Decoding is slow, so it comes before the lock.
    files = read_attachments(claim, signature, photos, legible(text).get("photos"))
    with transaction.atomic():
        claim = locked_claim(claim)
        if known := _known(claim, by, submission):
            return known
        try:
            if refusal:
                raise refusal
            acta = signed_acta(text, submission, by)
            inspection = apply_acta(claim, acta, files)
        except Exception as error:
            if not keep:
                raise
            return _keep(KeptActa(claim=claim, author=by, submission=submission, text=text), files, error)
        follow_up(inspection, acta.notes.replaces)
        return inspection


def apply_kept(kept: KeptActa, waiver: Waiver | None) -> None:
    """The caller holds the policy's lock, and then calls `follow_up`."""
    unread = [Problem(**problem) for problem in kept.unread_files]
    files = Attachments(kept.signature.name, list(kept.photos.select_related("parcel")), unread)
    kept.inspection = apply_acta(
        kept.claim, signed_acta(kept.text, kept.submission, kept.author), files, waiver
    )
    move(kept, "apply", by=waiver.by if waiver else None)


def follow_up(applied: Inspection, replaces: UUID | None, office: User | None = None) -> None:
    """Set aside what it supersedes, and apply in order the actas that waited for it."""
    _supersede(applied, replaces)
    done = {applied.submission}
    waiting = kept_by(applied.author, applied.claim)
    notes = {kept: notes_of(kept) for kept in waiting}
    due = [kept for kept in waiting if notes[kept].after & done]
    while due:
        (kept := due.pop(0)).refresh_from_db()
        if kept.state == KeptActa.State.KEPT and _tried(kept, Waiver(office) if office else None):
            _supersede(kept, notes[kept].replaces)
            due += [other for other in waiting if kept.submission in notes[other].after]


def kept_by(author: User, claim: Claim) -> list[KeptActa]:
    """The author's unresolved actas on the claim's policy, oldest first."""
    kept = KeptActa.objects.filter(claim__declaration=claim.declaration_id, state=KeptActa.State.KEPT)
    return list(kept.filter(author=author).select_related("claim", "author").order_by("pk"))


def move(kept: KeptActa, name: str, *, by: User | None, reason: str = "") -> None:
    KEPT_ACTA_WORKFLOW.apply(kept, name)
    resolution = (None, None, "") if name == "restore" else (by, timezone.now(), reason)
    kept.resolved_by, kept.resolved_at, kept.reason = resolution
    kept.save()
    events.record(kept.claim, _EVENTS[name], by=by, detail=" · ".join(filter(None, (f"#{kept.pk}", reason))))


def _known(claim: Claim, by: User, submission: UUID) -> Inspection | KeptActa | None:
    stored = Inspection.objects.filter(submission=submission).first()
    if known := stored or KeptActa.objects.filter(submission=submission).first():
        refuse_if_anothers(known, claim, by)
    return known


def _keep(kept: KeptActa, files: Attachments, error: Exception) -> KeptActa:
    _explain(kept, error)
    kept.signature, kept.unread_files = files.signature, _as_data(files.unread)
    kept.save()
    for photo in files.photos:
        # The attempt that was rolled back may have saved it.
        photo.pk, photo.inspection, photo.kept_acta = None, None, kept
        photo.save()
    events.record(kept.claim, Event.Kind.ACTA_KEPT, by=kept.author, detail=f"#{kept.pk}")
    return kept


def _tried(kept: KeptActa, waiver: Waiver | None) -> bool:
    try:
        with transaction.atomic():
            apply_kept(kept, waiver)
    except Exception as error:
        _explain(kept, error)
        kept.save(update_fields=["problems", "is_conflict"])
        return False
    return True


def _explain(kept: KeptActa, error: Exception) -> None:
    if not isinstance(error, Refused):
        logger.error("Acta %s could not be applied", kept.submission, exc_info=error)
        error = Conflict(_("Un error inesperado impidió aplicar el acta; consta en el registro."))
    kept.problems, kept.is_conflict = _as_data(error.problems), isinstance(error, Conflict)


def _as_data(problems: Iterable[Problem]) -> list[dict[str, str]]:
    # A field's name is the sender's, and PostgreSQL takes no null character.
    return [{"field": it.field.replace("\0", ""), "message": it.message.replace("\0", "")} for it in problems]


def _supersede(applied: Inspection | KeptActa, replaces: UUID | None) -> None:
    for kept in kept_among(applied.claim, applied.author, [replaces] if replaces else []):
        if kept.claim_id == applied.claim_id and kept.state == KeptActa.State.KEPT:
            move(kept, "set_aside", by=applied.author, reason=_REPLACED)
            _supersede(applied, notes_of(kept).replaces)

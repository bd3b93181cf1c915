"""What the office does with a kept acta."""

from typing import cast

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from claims.fieldwork.actas import Waiver
from claims.fieldwork.chains import kept_among
from claims.fieldwork.conflicts import open_visit
from claims.fieldwork.kept.comparison import stored_digest
from claims.fieldwork.kept.reception import apply_kept, follow_up, kept_by, move
from claims.fieldwork.kept.sent import notes_of, parsed
from claims.locks import locked_claim
from claims.models import Inspection, KeptActa
from common.permissions import require_permission
from common.problems import Refused
from common.reasons import checked_reason

RESOLVE = "claims.change_claim"


@transaction.atomic
def apply_as_signed(*, kept: KeptActa, compared: str, by: User) -> None:
    """`compared` is the digest of the stored figures that the user was shown."""
    kept = _locked(kept, by)
    if bar := bar_to_applying(kept):
        raise Refused(bar)
    if compared != stored_digest(kept):
        raise Refused(_("Los datos han cambiado desde que los comparó. Abra de nuevo el acta y revíselos."))
    apply_kept(kept, Waiver(by, over_changes=True))
    follow_up(cast(Inspection, kept.inspection), notes_of(kept).replaces, by)


@transaction.atomic
def set_aside(*, kept: KeptActa, reason: str, by: User) -> None:
    move(_locked(kept, by), "set_aside", by=by, reason=checked_reason(reason))


@transaction.atomic
def restore(*, kept: KeptActa, reason: str, by: User) -> None:
    move(_locked(kept, by), "restore", by=by, reason=checked_reason(reason))


def bar_to_applying(kept: KeptActa) -> str:
    """Blank if none is known. Its values are judged when it is applied."""
    if kept.state != KeptActa.State.KEPT:
        return _("Esta acta ya está resuelta.")
    for earlier in kept_among(kept.claim, kept.author, notes_of(kept).after):
        if earlier.state == KeptActa.State.KEPT:
            return _("Resuelva antes «%(acta)s», que se firmó primero.") % {"acta": earlier}
    try:
        open_visit(kept.claim, parsed(kept.text)["data"])
    except Refused as refusal:
        return str(refusal)
    return ""


def followers_of(kept: KeptActa) -> list[KeptActa]:
    return [it for it in kept_by(kept.author, kept.claim) if kept.submission in notes_of(it).after]


def _locked(kept: KeptActa, by: User) -> KeptActa:
    require_permission(by, RESOLVE)
    locked_claim(kept.claim)
    return KeptActa.objects.get(pk=kept.pk)

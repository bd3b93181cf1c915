"""Checking a draft, and having a second person publish it."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from common.problems import Problem, Refused
from tariffs.models import PlanVersion
from tariffs.rulebook.checks import Fault, check
from tariffs.services.drafts import changes_in, refuse_if_changed
from tariffs.services.places import place_names
from tariffs.services.rulebooks import stored_rows
from tariffs.services.versions import freeze, locked_draft


def check_version(version: PlanVersion) -> list[Fault]:
    return check(stored_rows(version), place_names())


def why_not_publisher(version: PlanVersion, user: User) -> str:
    """Empty for someone who may publish this draft."""
    if not user.has_perm("tariffs.publish_planversion"):
        return _("No tiene permiso para publicar versiones de un plan.")
    if version.editors.filter(pk=user.pk).exists():
        return _("Usted ha editado este borrador, así que debe publicarlo otra persona.")
    return ""


@transaction.atomic
def publish(
    *, version: PlanVersion, by: User, seen: str, note: str = "", reviewed: bool = False
) -> PlanVersion:
    """`seen` is the `rows_digest` of what the publisher read; `reviewed` confirms a rolled plan's review."""
    draft = locked_draft(version)
    if reason := why_not_publisher(draft, by):
        raise Refused(reason)
    refuse_if_changed(stored_rows(draft), seen)
    if errors := [fault.as_problem() for fault in check_version(draft) if not fault.is_warning]:
        raise Refused(errors)
    if draft.needs_review and not reviewed:
        message = _("Las tablas vienen de otro año. Confirme que se han revisado.")
        raise Refused(Problem(message, field="reviewed"))
    if draft.plan.current_version() and not changes_in(draft):
        raise Refused(_("El borrador es igual que la versión publicada: no hay nada que publicar."))
    draft.note, draft.needs_review = note or draft.note, False
    freeze(draft, by=by)
    return draft

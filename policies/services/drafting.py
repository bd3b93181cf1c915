"""Writing a draft, which is saved whatever its objections, and telling when a policy is closed to edits."""

from collections.abc import Collection, Sequence

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from common.permissions import require_permission
from common.problems import Problem, Refused
from parcels.services import register_recintos
from parcels.sigpac import SigpacReference
from policies.models import Declaration, Installation, InsuredParcel, Receipt
from policies.services.locks import locked_declaration
from policies.services.standing import apply_standing
from policies.services.yields import apply_parcel_history
from tariffs.models import Plan

Good = InsuredParcel | Installation


def is_closed(declaration: Declaration) -> bool:
    """Whether its terms are a contract made here. One that came in force by file stays open to edits."""
    if declaration.state == Declaration.State.IN_FORCE:
        return Receipt.objects.filter(declaration=declaration, kind=Receipt.Kind.PREMIUM).exists()
    return not declaration.is_draft


def closed_notice(declaration: Declaration) -> str:
    message = _(
        "La póliza %(policy)s ya está emitida: no se edita ni se borra. "
        "Mientras esté en vigor, se cambia con una modificación."
    )
    return message % {"policy": declaration}


def proposed_number(plan: Plan) -> str:
    """The next of the plan's series: harvest, line and five digits."""
    series = f"{plan.harvest_year}-{plan.line}-"
    taken = Declaration.objects.filter(number__regex=rf"^{series}[0-9]{{5}}$").order_by("-number")
    last = taken.values_list("number", flat=True).first()
    return f"{series}{int(last.removeprefix(series)) + 1 if last else 1:05}"


@transaction.atomic
def save_cover(*, declaration: Declaration, by: User) -> list[Problem]:
    """Save a draft's holder and cover. Returns what kept the holder's record from being applied."""
    _require(by, "change" if declaration.pk else "add", Declaration)
    if declaration.pk:
        _locked_draft(declaration)
    _save(declaration, by)
    return apply_history(declaration=declaration, by=by)


def apply_history(*, declaration: Declaration, by: User) -> list[Problem]:
    """A gap in the plan's tables is returned, never raised: the draft is kept all the same."""
    problems: list[Problem] = []
    for apply in (apply_standing, apply_parcel_history):
        try:
            with transaction.atomic():
                apply(declaration=declaration, by=by)
        except Refused as refusal:
            problems += refusal.problems
        declaration.refresh_from_db()
    return problems


@transaction.atomic
def save_goods(
    *, declaration: Declaration, revision: int, saved: Sequence[Good], removed: Collection[Good], by: User
) -> list[Problem]:
    """Write a page of parcels or installations, unless the draft has changed since `revision`."""
    declaration = _locked_draft(declaration)
    if declaration.revision != revision:
        raise Refused(_("La declaración ha cambiado mientras la editaba. Abra de nuevo esta página."))
    for good in removed:
        _remove(good, by)
    for good in saved:
        _require(by, "change" if good.pk else "add", type(good))
        if not good.pk:
            good.number = next_number(good)
        _save(good, by)
    parcels = [good for good in saved if isinstance(good, InsuredParcel)]
    _register(parcels)
    return apply_history(declaration=declaration, by=by) if parcels else []


def next_number(good: Good) -> int:
    siblings = good.declaration.parcels if isinstance(good, InsuredParcel) else good.parcel.installations
    return (siblings.order_by("-number").values_list("number", flat=True).first() or 0) + 1


def _register(parcels: Sequence[InsuredParcel]) -> None:
    register_recintos(SigpacReference.parse(parcel.sigpac) for parcel in parcels if parcel.sigpac)


def _locked_draft(declaration: Declaration) -> Declaration:
    stored = locked_declaration(declaration.pk)
    if not stored.is_draft:
        raise Refused(_("La póliza %(policy)s ya no es un borrador.") % {"policy": stored})
    return stored


def _save(record: Declaration | Good, by: User) -> None:
    record._history_user = by  # type: ignore[union-attr]
    record.save()


def _remove(good: Good, by: User) -> None:
    _require(by, "delete", type(good))
    good._history_user = by  # type: ignore[union-attr]
    try:
        good.delete()
    except ProtectedError:
        raise Refused(_("No se puede quitar %(good)s: otros registros la citan.") % {"good": good}) from None


def _require(user: User, action: str, model: type[Declaration | Good]) -> None:
    require_permission(user, f"policies.{action}_{model._meta.model_name}")

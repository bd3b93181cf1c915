"""A draft's cover and its pages of goods, which are saved whatever their objections."""

from collections.abc import Collection, Sequence

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from common.problems import Problem, Refused
from policies.models import Declaration
from policies.services.edit_rules import Good
from policies.services.edits import remove_record, require_edit, save_records
from policies.services.locks import locked_declaration


@transaction.atomic
def save_cover(*, declaration: Declaration, by: User) -> list[Problem]:
    """Save a draft's holder and cover. Returns what kept the holder's record from being applied."""
    require_edit(declaration, by)
    if declaration.pk:
        _locked_draft(declaration)
    return save_records([declaration], by=by)


@transaction.atomic
def save_goods(
    *, declaration: Declaration, revision: int, saved: Sequence[Good], removed: Collection[Good], by: User
) -> list[Problem]:
    """Write a page of parcels or installations, unless the draft has changed since `revision`."""
    if _locked_draft(declaration).revision != revision:
        raise Refused(_("La declaración ha cambiado mientras la editaba. Abra de nuevo esta página."))
    for good in removed:
        try:
            remove_record(good, by=by)
        except ProtectedError:
            message = _("No se puede quitar %(good)s: otros registros la citan.")
            raise Refused(message % {"good": good}) from None
    for good in saved:
        if not good.pk:
            good.number = 0
    return save_records(saved, by=by)


def _locked_draft(declaration: Declaration) -> Declaration:
    stored = locked_declaration(declaration.pk)
    if not stored.is_draft:
        raise Refused(_("La póliza %(policy)s ya no es un borrador.") % {"policy": stored})
    return stored

"""A manager's own reason for not paying a policy yet."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from claims import events
from claims.models import Event, PaymentHold
from claims.payments.returns import PAY
from common.permissions import authorise
from common.problems import Refused
from common.reasons import checked_reason
from policies.models import Declaration
from policies.services.locks import locked_declaration


@transaction.atomic
def hold_payments(*, declaration: Declaration, reason: str, by: User | None) -> PaymentHold:
    authorise(by, PAY)
    reason, declaration = checked_reason(reason), locked_declaration(declaration.pk)
    hold, is_new = declaration.payment_holds.get_or_create(reason=reason, defaults={"by": by})
    if is_new:
        events.record(declaration, Event.Kind.PAYMENT_HELD, by=by, detail=reason)
    return hold


@transaction.atomic
def release_payments(*, declaration: Declaration, reason: str, by: User | None, only: str = "") -> None:
    """Lifts all its holds or, with `only`, the one that has that reason."""
    authorise(by, PAY)
    reason, declaration = checked_reason(reason), locked_declaration(declaration.pk)
    holds = declaration.payment_holds.filter(reason=only) if only else declaration.payment_holds.all()
    if not holds.delete()[0]:
        raise Refused(_("Los pagos de la póliza %(policy)s no están retenidos.") % {"policy": declaration})
    events.record(declaration, Event.Kind.PAYMENT_RELEASED, by=by, detail=reason)

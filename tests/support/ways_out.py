"""Advances and cancellations."""

from datetime import date
from decimal import Decimal

from claims.mending.cancellation_effects import effects_of
from claims.mending.cancellations import confirm_cancellation, request_cancellation
from claims.models import Claim
from claims.settlements.advances import approve_advance
from office.roles import MANAGER, STAFF
from tests.support.records import hailed_declaration, user_with


def await_frost(policy):
    return Claim.objects.create(
        declaration=policy, risk="frost", occurred_on=date(2025, 4, 5), state=Claim.State.NOTIFIED
    )


def hail_behind_frost():
    """Hail of 50 % is worth 50 × 0.9 % of 20,000 = 9,000 €."""
    await_frost(policy := hailed_declaration(50))
    return policy


def cancel(policy, **asked):
    request = request_cancellation(declaration=policy, reason="Por error", by=user_with(STAFF), **asked)
    return confirm_cancellation(cancellation=request, seal=effects_of(policy).seal, by=user_with(MANAGER))


def one_of_each(world, root):
    policy = hail_behind_frost()
    return [
        approve_advance(declaration=policy, amount=Decimal(100), by=user_with(MANAGER)),
        request_cancellation(declaration=policy, reason="Por error", by=user_with(STAFF)),
    ]

"""What the manager does with the settlements, and what the bank sends back."""

from datetime import date

from claims.payments.balances import balances
from claims.payments.transfers import make_batch, return_transfer
from claims.settlements.approval import approve
from office.demo import growers
from office.demo.cast import Cast
from office.demo.clock import Story, days
from office.demo.farm import Farm

_NEW_ACCOUNTS = 5_000


def approval(farm: Farm, day: date) -> Story:
    yield day
    approve(settlement=farm.declaration.settlements.get(is_live=True), by=farm.cast.manager)


def payday(cast: Cast, day: date) -> Story:
    yield day
    if ready := {balance.declaration.pk: balance.seal for balance in balances() if balance.goes_in_a_batch}:
        make_batch(shown=ready, execution_on=day + days(1), by=cast.manager)


def closed_account(farm: Farm, day: date) -> Story:
    """The transfer comes back, and the holder gives a new IBAN that nobody has confirmed."""
    yield day
    return_transfer(
        transfer=farm.declaration.transfers.get(), reason="Cuenta cancelada", by=farm.cast.manager
    )
    yield day + days(1)
    holder = farm.declaration.holder
    holder.iban = growers.make_iban(_NEW_ACCOUNTS + farm.serial)
    holder._history_user = farm.cast.clerk  # type: ignore[attr-defined]
    holder.save()

from types import SimpleNamespace

import pytest
from django.utils import timezone

from office.roles import MANAGER, STAFF
from policies.models import Charge
from tests.support.issuing import become_creditor, debit_all, draft, issue
from tests.support.payments import approved, pay
from tests.support.records import user_with


def make_books():
    """A batch of two transfers, a batch of one debit, and a premium that awaits its transfer."""
    become_creditor()
    manager, staff = user_with(MANAGER), user_with(STAFF)
    approved(manager), approved(manager, pct=30)
    batch = pay(manager)
    issue(draft(), staff, "direct_debit")
    debits = debit_all(staff)
    receipt = issue(draft(), staff)
    first, second = batch.transfers.order_by("amount")
    return SimpleNamespace(
        manager=manager,
        staff=staff,
        batch=batch,
        first=first,
        second=second,
        debits=debits,
        debit=debits.debits.get(),
        receipt=receipt,
        charge=Charge.objects.get(receipt=receipt),
        today=timezone.localdate(),
    )


@pytest.fixture(scope="module")
def shared_books(made_once):
    return made_once(make_books)


@pytest.fixture
def books(office, shared_books):
    return shared_books()

from decimal import Decimal

import pytest
from django.core.management import call_command

from office.roles import STAFF
from policies.models import Receipt
from policies.services.receipts import issue_receipt
from tests.support.issuing import draft, issue
from tests.support.records import user_with


@pytest.mark.django_db(transaction=True)
def test_receipts_stored_without_their_figures_take_them_from_their_quotes(office):
    policy, clerk = draft(), user_with(STAFF)
    premium = issue(policy, clerk)
    issue_receipt(declaration=policy, by=clerk, kind=Receipt.Kind.REFUND, amount=-premium.amount)

    call_command("migrate", "policies", "0001", verbosity=0)
    call_command("migrate", verbosity=0)

    net = Decimal(premium.quote["net_premium"])
    assert net > 0
    figures = Receipt.objects.order_by("number").values_list("net_premium", "unofficial")
    assert list(figures) == [(net, True), (-net, True)]

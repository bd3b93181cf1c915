from decimal import Decimal
from importlib import import_module

from django.apps import apps

from office.roles import STAFF
from policies.models import Receipt
from policies.services.receipts import issue_receipt
from tests.support.issuing import draft, issue
from tests.support.records import user_with


def test_receipts_stored_without_their_figures_take_them_from_their_quotes(office):
    policy, clerk = draft(), user_with(STAFF)
    premium = issue(policy, clerk)
    issue_receipt(declaration=policy, by=clerk, kind=Receipt.Kind.REFUND, amount=-premium.amount)

    Receipt.objects.update(net_premium=0, unofficial=False)
    import_module("policies.migrations.0002_receipt_figures").read_figures_from_quotes(apps, None)

    net = Decimal(premium.quote["net_premium"])
    assert net > 0
    figures = Receipt.objects.order_by("number").values_list("net_premium", "unofficial")
    assert list(figures) == [(net, True), (-net, True)]

"""Drafts that can be issued, and the ways of issuing them."""

from datetime import date

from django.utils import timezone

from policies.models import Declaration, Insurer
from policies.services.debits import make_debit_batch, ready_debits, seal_of
from policies.services.issue import Mandate, issue_declaration, preview_issue
from tests.support.records import make_declaration, make_parcel

SUBSCRIBED = date(2025, 2, 10)
MANDATE = Mandate("M-001", date(2025, 2, 9))


def draft(**fields):
    defaults = {"state": Declaration.State.DRAFT, "cover_from": None, "contracted_on": SUBSCRIBED}
    declaration = make_declaration(**defaults | fields)
    make_parcel(
        declaration, sigpac=f"25:900:0:0:2:{declaration.pk}:1", age_years=8, variety_group=3, irrigated=True
    )
    return declaration


def issue(declaration, by, method="transfer", **terms):
    if "seen_cost" not in terms:
        preview = preview_issue(declaration=declaration, by=by)
        assert preview.quote, preview.objections
        terms["seen_cost"] = preview.quote.holder_pays
    receipt = issue_declaration(declaration=declaration, by=by, method=method, **{"mandate": MANDATE} | terms)
    declaration.refresh_from_db()
    return receipt


def become_creditor():
    insurer = Insurer.current()
    insurer.iban, insurer.bic, insurer.creditor_id = (
        "ES9121000418450200051332",
        "CAIXESBB",
        "ES23ZZZ47690558N",
    )
    insurer.full_clean()
    insurer.save()


def debit_all(by):
    today = timezone.localdate()
    return make_debit_batch(seal=seal_of(ready_debits(today)), collection_on=today, by=by)

from decimal import Decimal

import pytest
from django.urls import reverse

from claims.fieldwork.missing_measures import record_missing_measures
from claims.models import Findings
from common.problems import Refused
from office.roles import AUDITOR, STAFF, TARIFF_EDITOR
from policies.services.receipts import issue_receipt
from tariffs.services.publication import publish
from tariffs.services.rates import import_rates
from tariffs.services.rulebooks import rows_digest, stored_rows
from tests.support.records import hailed_declaration, settled, user_with


@pytest.fixture
def netted(office):
    """Its hail net takes 960 € off a premium of 2,300 €, and it is owed 4,500 €."""
    declaration = hailed_declaration()
    declaration.parcels.update(measures=["hail_net"])
    issue_receipt(declaration=declaration, by=user_with(STAFF))
    return declaration


def test_a_missing_net_reduces_the_indemnity_as_it_reduced_the_premium(netted, signed_in):
    url = reverse("admin:claims_findings_measures", args=[netted.pk])
    assert settled(netted).net == 4500
    assert signed_in(AUDITOR).post(url, {"hail_net": [1]}).status_code == 403

    assert signed_in(STAFF).post(url, {"hail_net": [1]}).status_code == 302

    assert settled(netted).net == Decimal("2621.74")  # 4,500 × 1,340 / 2,300


def test_the_premium_due_is_by_the_receipts_own_tariff(netted):
    rates = b"rate_group;rate_pct\nhail;9\nfrost;9\nexceptional;9\n"
    draft = import_rates(plan=netted.plan, content=rates, by=None).draft
    publish(version=draft, by=user_with(TARIFF_EDITOR), note="Tasas", seen=rows_digest(stored_rows(draft)))

    findings = record_missing_measures(declaration=netted, missing={1: ["hail_net"]}, by=user_with(STAFF))

    assert (findings.premium_paid, findings.premium_due) == (1340, 2300)


@pytest.mark.parametrize("missing", [{1: ["fans"]}, {2: ["hail_net"]}, {}])
def test_only_a_declared_measure_can_be_missing(netted, missing):
    with pytest.raises(Refused):
        record_missing_measures(declaration=netted, missing=missing, by=user_with(STAFF))
    assert not Findings.objects.exists()


def test_a_policy_without_a_receipt_has_its_premiums_typed_instead(office):
    with pytest.raises(Refused, match="incumplimientos"):
        record_missing_measures(declaration=hailed_declaration(), missing={1: ["fans"]}, by=user_with(STAFF))

"""Amounts follow the illustrative fruit tariff: hail 6 %, exceptional 0.5 %, charges 5.15 %, subsidy 17 %."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError
from django.urls import reverse
from django.utils import timezone

from claims.models import Appraisal
from common.problems import Refused
from office.roles import AUDITOR, STAFF
from policies.models import Amendment, InsuredParcel, PaymentTerms
from policies.services.amendment_lines import Request
from policies.services.amendments import request_amendment, restore_reviewed_yield, withdraw_amendment
from policies.services.collection import record_payment, record_return
from policies.services.debits import make_debit_batch, ready_debits, seal_of
from policies.services.receipts import issue_receipt
from tariffs.models import PlanVersion
from tariffs.rulebook.tables.amendments import AmendmentKind, Insurance
from tariffs.services.rulebooks import stored_rows
from tariffs.services.versions import add_rows, freeze
from tests.support.payments import give_insurer_an_account
from tests.support.records import make_damage, make_declaration, make_parcel, settled, user_with

MARCH = date(2025, 3, 10)
ORCHARD = {"age_years": 8, "trees": 1200, "variety_group": 3, "zone": "I"}


@pytest.fixture
def clerk(office):
    return user_with(STAFF)


@pytest.fixture
def policy(office):
    """40,000 kg at 0.50 €, without frost."""
    declaration = make_declaration(options={"hail": "damage-10", "frost": "excluded"})
    make_parcel(declaration, **ORCHARD)
    return declaration


def ask(policy, by, kilos, kind="modification", insurance="principal", on=MARCH, new=()):
    quantities = {number: Decimal(quantity) for number, quantity in kilos.items()}
    request = Request(AmendmentKind(kind), Insurance(insurance), on, quantities, new)
    return request_amendment(declaration=policy, request=request, by=by)


@pytest.fixture
def debited(policy, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    give_insurer_an_account(bic="CAIXESBBXXX", creditor_id="ES11000B12345674")
    mandate = {"mandate_reference": "M-1", "mandate_signed_on": date(2025, 1, 10)}
    PaymentTerms.objects.create(declaration=policy, method="direct_debit", **mandate)


def pay(amendment, by):
    if amendment.receipt.charges.get().method == "transfer":
        record_payment(
            receipt=amendment.receipt, amount=amendment.amount, paid_on=amendment.received_on, by=by
        )
    else:
        today = timezone.localdate()
        make_debit_batch(seal=seal_of(ready_debits(today)), collection_on=today, by=by)


def give_back(amendment, by):
    record_return(charge=amendment.receipt.charges.get(), reason="Sin fondos", by=by)


def hail(policy, number=1, **fields):
    """A quarter of an expected 50,000 kg: 22.5 % of what is insured, up to that."""
    parcel = policy.parcels.get(number=number)
    Appraisal.objects.get_or_create(parcel=parcel, expected_kg=50000)
    return make_damage(parcel, **fields)


def test_a_raise_counts_only_while_it_stands_paid(policy, debited, clerk):
    amendment = ask(policy, clerk, {1: 48000})
    assert amendment.amount == Decimal("229.19")  # 4,000 € at 6.5 % is 260 €, × (1.0515 − 0.17)
    assert "current_tariff" in [step["rule"] for step in amendment.steps]
    hail(policy)
    assert settled(policy).net == 4500
    pay(amendment, clerk)
    assert settled(policy).net == 5400
    give_back(amendment, clerk)
    assert settled(policy).net == 4500
    assert Amendment.objects.get().state == "unpaid"


def test_a_complementary_takes_effect_without_waiting_and_ends_when_returned(policy, debited, clerk):
    policy.options["frost"] = "covered"
    policy.save()
    amendment = ask(policy, clerk, {1: 8000}, "complementary", "complementary")
    hail(policy)
    assert settled(policy).net == 4500
    pay(amendment, clerk)
    policy.refresh_from_db()
    assert (policy.complementary_from, settled(policy).net) == (date(2025, 3, 11), 5400)
    give_back(amendment, clerk)
    policy.refresh_from_db()
    assert (policy.complementary_from, settled(policy).net) == (None, 4500)


def test_a_reduction_iii_refunds_80_percent_of_hail_and_exceptional_but_no_frost(clerk):
    policy = make_declaration()
    make_parcel(policy, **ORCHARD)
    amendment = ask(policy, clerk, {1: 32000}, "reduction_3", on=date(2025, 5, 25))
    assert amendment.receipt.amount == Decimal("-183.35")  # 80 % of 260 €, × (1.0515 − 0.17)
    assert policy.parcels.get().insured_kg == 32000


def test_modifications_share_one_30_percent(policy, clerk):
    ask(policy, clerk, {1: 32000})
    with pytest.raises(Refused, match=r"6\.000,00"):
        ask(policy, clerk, {1: 27999})
    assert ask(policy, clerk, {1: 28000}).state == "applied"


def test_a_covered_loss_bars_its_parcel_and_an_uncovered_one_does_not(policy, clerk):
    other = make_parcel(policy, **ORCHARD)
    hail(policy, on=date(2025, 5, 10))
    make_damage(other, risk="frost", on=date(2025, 4, 1))
    with pytest.raises(Refused, match="Parcela 1: ya ha tenido un siniestro"):
        ask(policy, clerk, {1: 30000}, "reduction_3", on=date(2025, 5, 20))
    assert ask(policy, clerk, {2: 30000}, "reduction_3", on=date(2025, 5, 20)).amount < 0


def test_a_raise_cannot_be_paid_after_a_loss(policy, clerk):
    amendment = ask(policy, clerk, {1: 48000}, on=date(2025, 4, 30))
    hail(policy, on=date(2025, 4, 30))
    with pytest.raises(Refused, match="ya no puede tomar efecto"):
        pay(amendment, clerk)
    assert policy.parcels.get().insured_kg == 40000


@pytest.mark.parametrize(("day", "net"), [(date(2025, 4, 30), 4500), (date(2025, 5, 1), 5400)])
def test_a_loss_notified_after_the_raise_is_settled_by_its_own_date(policy, clerk, day, net):
    pay(ask(policy, clerk, {1: 48000}, on=date(2025, 4, 30)), clerk)
    hail(policy, on=day)
    assert settled(policy).net == net


def new_parcel(**fields):
    place = {"sigpac": "25:900:0:0:2:7:1", "province_id": 25, "comarca": 9, "crop": "peach", "area_ha": 1}
    return InsuredParcel(**place | ORCHARD | {"insured_kg": 8000, "price": Decimal("0.50")} | fields)


def test_a_new_parcel_exists_only_once_paid(policy, debited, clerk):
    amendment = ask(policy, clerk, {}, new=[new_parcel()])
    assert policy.parcels.count() == 1
    pay(amendment, clerk)
    hail(policy, 2)
    assert settled(policy).net == 900
    give_back(amendment, clerk)
    assert settled(policy).net == 0


@pytest.mark.parametrize("fault", [{"sigpac": "25:900:0:0:1:1:1"}, {"age_years": 0}, {"crop": "rice"}])
def test_a_new_parcel_meets_a_declarations_objections(policy, clerk, fault):
    with pytest.raises(Refused, match="Parcela 2"):
        ask(policy, clerk, {}, new=[new_parcel(**fault)])
    assert (policy.parcels.count(), Amendment.objects.count()) == (1, 0)


@pytest.mark.parametrize("kilos", [{}, {1: 40000}, {9: 1}, {1: -1}, {1: "1e30"}, {1: "39000.12345678"}])
def test_senseless_quantities_are_refused(policy, clerk, kilos):
    with pytest.raises(Refused):
        ask(policy, clerk, kilos)


def test_only_one_amendment_waits_at_a_time(policy, clerk):
    first = ask(policy, clerk, {1: 41000})
    with pytest.raises(Refused, match="pendiente de pago"):
        ask(policy, clerk, {1: 42000})
    withdraw_amendment(amendment=first, by=clerk)
    first.receipt.refresh_from_db()
    assert first.receipt.state == "cancelled"
    ask(policy, clerk, {1: 42000})
    with pytest.raises(IntegrityError):
        Amendment.objects.filter(pk=first.pk).update(state="pending")


def test_a_reviewed_yield_has_neither_deadline_nor_limit_but_waits_for_payment(policy, clerk):
    amendment = restore_reviewed_yield(declaration=policy, kilos={1: Decimal(60000)}, by=clerk)
    assert (amendment.state, amendment.amount) == ("pending", Decimal("572.98"))


def test_a_reader_cannot_amend(policy):
    with pytest.raises(PermissionDenied):
        ask(policy, user_with(AUDITOR), {1: 41000})


def test_a_policy_of_500_parcels_is_reviewed_and_then_confirmed(policy, signed_in):
    InsuredParcel.objects.bulk_create(
        new_parcel(declaration=policy, number=number, sigpac=f"25:900:0:0:2:{number}:1")
        for number in range(2, 501)
    )
    client = signed_in(STAFF)
    url = reverse("admin:policies_amendment_ask", args=[policy.pk, "reduction_3", "principal"])
    assert url in client.get(policy.get_absolute_url()).text
    data = {f"parcel_{number}": "" for number in range(1, 501)} | {
        "received_on": "25/05/2025",
        "parcel_1": "32.000",
    }
    assert "el plazo terminó el 25/05/2025" in client.post(url, data | {"received_on": "26/05/2025"}).text
    shown = client.post(url, data)
    assert "183,35" in shown.text
    data["confirm"] = shown.context["review"].digest
    client.post(url, data | {"parcel_1": "31.000"})
    assert not Amendment.objects.exists()
    page = client.post(url, data, follow=True)
    assert "Aplicada" in page.text
    assert [line.parcel for line in Amendment.objects.get().lines] == [1]


def test_a_raised_almond_yield_stops_at_the_farms_assigned_one(clerk):
    policy = make_declaration(
        "nuts-2021", module="2", options={}, assigned_yield=500, cover_from=date(2021, 12, 1)
    )
    make_parcel(policy, crop="almond", insured_kg=800, price=3, age_years=15, trees=500)
    with pytest.raises(Refused, match=r"1\.000"):
        ask(policy, clerk, {1: 1001}, on=date(2022, 2, 15))
    assert ask(policy, clerk, {1: 1000}, on=date(2022, 2, 15)).state == "pending"


def test_the_tariff_of_the_policys_receipt_outlives_a_newer_one(policy, clerk):
    first = issue_receipt(declaration=policy, by=clerk).version
    dearer = [
        replace(row, cells={**row.cells, "rate_pct": "20"}) if row.table == "rates" else row
        for row in stored_rows(first)
    ]
    second = PlanVersion.objects.create(plan=policy.plan, number=first.number + 1)
    add_rows(second, dearer)
    freeze(second, by=None)
    amendment = ask(policy, clerk, {1: 48000})
    assert (amendment.version, amendment.amount) == (first, Decimal("229.19"))

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.utils import timezone

from claims.models import Appraisal, ApprovalLimit, Claim, Settlement
from claims.settlements.approval import approve
from claims.settlements.documents import settlement_pdf
from claims.settlements.drafts import is_stale, settle_declarations
from common.problems import Refused
from office.roles import MANAGER, STAFF
from tests.support.races import at_once
from tests.support.records import (
    hailed_declaration,
    make_declaration,
    make_parcel,
    revise_damage,
    settled,
    user_with,
)


@pytest.fixture
def manager(office):
    return user_with(MANAGER)


def test_approved_settlements_are_numbered_in_order_and_a_refusal_leaves_no_gap(manager):
    first, stale, second = (settled(hailed_declaration()) for _ in range(3))
    revise_damage(stale.declaration, 30)

    assert approve(settlement=first, by=manager).reference == "L-000001"
    with pytest.raises(Refused, match="recalcularla"):
        approve(settlement=stale, by=manager)
    assert approve(settlement=second, by=manager).reference == "L-000002"


@pytest.mark.parametrize(("number", "follows"), [(3, 1), (3, None), (1, None)])
def test_the_database_refuses_a_gap_or_a_repeated_number(manager, number, follows):
    approve(settlement=settled(hailed_declaration()), by=manager)
    draft = Settlement.objects.filter(pk=settled(hailed_declaration()).pk)

    with pytest.raises(IntegrityError), transaction.atomic():
        draft.update(number=number, follows=follows, state="approved", approved_by=manager)


def test_an_approved_settlement_and_its_pdf_never_change(manager):
    approved = approve(settlement=settled(hailed_declaration()), by=manager)
    pdf = settlement_pdf(approved)
    holder = approved.declaration.holder
    holder.name = "Otro Nombre"
    holder.save()

    again = settled(approved.declaration)

    assert (again.pk, again.heading["holder"]["name"], settlement_pdf(again)) == (
        approved.pk,
        "Frutas de Prueba",
        pdf,
    )
    for change in (again.save, again.delete):
        with pytest.raises(Refused, match="no cambia"):
            change()


@pytest.mark.parametrize(("pct", "net", "due"), [(50, "9000", "4500"), (20, "3600", "-900")])
def test_a_later_change_makes_a_correction_for_the_difference(manager, pct, net, due):
    approved = approve(settlement=settled(hailed_declaration()), by=manager)
    revise_damage(approved.declaration, pct)
    assert is_stale(approved)

    correction = approve(settlement=settled(approved.declaration), by=manager)

    approved.refresh_from_db()
    assert (correction.corrects, correction.net, correction.amount_due) == (
        approved,
        Decimal(net),
        Decimal(due),
    )
    assert (approved.state, approved.is_live, approved.net) == ("approved", False, 4500)


def test_a_change_that_is_undone_leaves_the_approved_settlement_standing(manager):
    approved = approve(settlement=settled(hailed_declaration()), by=manager)
    revise_damage(approved.declaration, 50)
    draft = settled(approved.declaration)
    revise_damage(approved.declaration, 25)

    assert settled(approved.declaration) == approved
    with pytest.raises(Refused, match="Sustituida"):
        approve(settlement=draft, by=manager)


def test_a_change_that_alters_no_amount_needs_no_correction(manager):
    approved = approve(settlement=settled(hailed_declaration()), by=manager)
    make_parcel(approved.declaration)

    assert not is_stale(approved)
    assert settled(approved.declaration) == approved


def test_the_limit_is_inclusive_and_counts_a_corrections_whole_net(manager):
    ApprovalLimit.objects.create(user=manager, amount=4500)
    approved = approve(settlement=settled(hailed_declaration()), by=manager)
    revise_damage(approved.declaration, 26)

    with pytest.raises(Refused, match="supera su límite"):
        approve(settlement=settled(approved.declaration), by=manager)


def test_whoever_appraised_cannot_approve(manager):
    declaration = hailed_declaration()
    revise_damage(declaration, 30, by=manager)

    with pytest.raises(Refused, match="otra persona"):
        approve(settlement=settled(declaration), by=manager)
    with pytest.raises(PermissionDenied):
        approve(settlement=settled(declaration), by=user_with(STAFF))


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"state": "assigned"}, "sin tasar"),
        ({"state": "disputed"}, "contradictoria"),
        ({"contestable_until": timezone.now() + timedelta(days=1)}, "puede oponerse"),
    ],
)
def test_an_open_claim_holds_the_approval(manager, fields, reason):
    declaration = hailed_declaration()
    Claim.objects.create(declaration=declaration, risk="frost", occurred_on=date(2025, 4, 2), **fields)

    with pytest.raises(Refused, match=reason):
        approve(settlement=settled(declaration), by=manager)


def test_a_policy_with_no_claim_has_nothing_to_approve(manager):
    make_parcel(declaration := make_declaration())

    with pytest.raises(Refused, match="ningún siniestro"):
        approve(settlement=settled(declaration), by=manager)


def test_payment_is_due_sixty_days_after_harvest_or_else_after_the_end_of_cover(office):
    declaration = hailed_declaration()
    assert settled(declaration).payment_due_on == date(2025, 12, 30)  # peach cover ends on 31 October

    declaration.claims.update(expected_harvest_on=date(2025, 8, 10))
    assert settled(declaration).payment_due_on == date(2025, 10, 9)

    Appraisal.objects.create(parcel=declaration.parcels.get(), harvested_on=date(2025, 8, 1))
    assert settled(declaration).payment_due_on == date(2025, 9, 30)


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_two_simultaneous_approvals_of_one_settlement_give_one(manager):
    draft, other = settled(hailed_declaration()), user_with(MANAGER)

    outcomes = at_once(
        lambda: approve(settlement=draft, by=manager), lambda: approve(settlement=draft, by=other)
    )

    assert sorted(type(outcome).__name__ for outcome in outcomes) == ["Refused", "Settlement"]
    assert list(Settlement.objects.values_list("number", flat=True)) == [1]


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_simultaneous_approvals_of_many_take_consecutive_numbers(manager):
    drafts = [settled(hailed_declaration()) for _ in range(6)]

    at_once(*(lambda draft=draft: approve(settlement=draft, by=manager) for draft in drafts))

    assert sorted(Settlement.objects.values_list("number", flat=True)) == [1, 2, 3, 4, 5, 6]
    assert settle_declarations(ids=[draft.declaration_id for draft in drafts]).unchanged == 6

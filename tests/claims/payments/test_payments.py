from decimal import Decimal
from random import Random

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from sepaxml.validation import try_valid_xml

from claims.models import Payment, PaymentBatch, Settlement, Transfer
from claims.payments.accounts import awaiting_confirmation, confirm_account
from claims.payments.balances import balances
from claims.payments.transfers import record_recovery, return_transfer
from claims.settlements.approval import approve
from common.importing.history import CHANGED, copy_to_history
from common.problems import Refused
from office.roles import MANAGER, STAFF
from policies.models import Beneficiary, Declaration, Holder
from tests.support.payments import (
    OTHER_IBAN,
    approved,
    change_iban,
    correct,
    give_insurer_an_account,
    pay,
    shown,
    texts,
)
from tests.support.races import at_once
from tests.support.records import (
    make_damage,
    make_declaration,
    make_holder,
    make_parcel,
    revise_damage,
    settled,
    user_with,
)


@pytest.fixture
def manager(office):
    give_insurer_an_account()
    return user_with(MANAGER)


def holds():
    return " ".join(reason for balance in balances() for reason in balance.holds)


@pytest.mark.parametrize(
    ("name", "sent"),
    [("Muñoz & Peña <S.L.>", "Munoz + Pena S.L."), ("Á" * 200, "A" * 70), ("<\x01>", "NOTPROVIDED")],
)
def test_the_file_is_valid_whatever_the_names(manager, name, sent):
    give_insurer_an_account(name=name, bic="CAIXESBBXXX")
    holder = make_holder(name=name)
    approved(manager, holder=holder)
    make_damage(parcel := make_parcel(make_declaration(holder=holder), sigpac="25:900:0:0:9:9:1"), 50)
    approve(settlement=settled(parcel.declaration), by=manager)

    batch = pay(manager)

    xml = batch.file.read()
    try_valid_xml(xml, "pain.001.001.09")
    assert texts(xml, "Cdtr/Nm") == [sent, sent]
    assert texts(xml, "InstdAmt") == ["4500.00", "9000.00"]
    assert (texts(xml, "GrpHdr/CtrlSum"), batch.total, batch.number) == (["13500.00"], 13500, 1)
    assert set(texts(xml, "EndToEndId")) == {transfer.end_to_end_id.hex for transfer in batch.transfers.all()}


@pytest.mark.parametrize(("iban", "reason"), [("", "no tiene IBAN"), ("cuenta", "«cuenta»")])
def test_without_a_usable_account_of_the_insurer_nothing_is_paid(manager, iban, reason):
    approved(manager)
    give_insurer_an_account(iban=iban)
    with pytest.raises(Refused, match=reason):
        pay(manager)
    assert (Settlement.objects.get().state, Transfer.objects.count()) == ("approved", 0)


def test_unpaid_settlements_are_netted_into_one_transfer(manager):
    correct(approved(manager), 20, manager)
    transfer = pay(manager).transfers.get()
    assert (transfer.amount, transfer.payments.count(), balances()) == (3600, 2, [])


def test_a_zero_balance_closes_without_a_file(manager):
    correct(approved(manager), 5, manager)
    assert pay(manager) is None
    assert (Transfer.objects.get().amount, balances()) == (0, [])


def test_an_overpayment_is_owed_until_its_receipt_is_recorded_once(manager):
    declaration = approved(manager)
    pay(manager)
    correct(declaration, 20, manager)
    (owed,) = balances()
    assert (owed.amount, shown()) == (-900, {})

    recovery = record_recovery(declaration=declaration, seal=owed.seal, by=manager)

    assert (recovery.amount, recovery.batch, balances()) == (-900, None, [])
    with pytest.raises(Refused, match="ya no está pendiente"):
        record_recovery(declaration=declaration, seal=owed.seal, by=manager)
    with pytest.raises(Refused, match="Solo puede devolverse"):
        return_transfer(transfer=recovery, reason="Error", by=manager)


def test_only_what_was_shown_is_paid(manager):
    first = approved(manager)
    seals = shown()
    second = approved(manager)
    assert pay(manager, seals).transfers.get().declaration == first

    seals = shown()
    correct(second, 50, manager)
    with pytest.raises(Refused, match="han cambiado"):
        pay(manager, seals)


def test_a_change_holds_the_money_unless_it_is_known_to_raise_it(manager):
    declaration = approved(manager)
    revise_damage(declaration, 20)
    assert "recalcular" in holds()
    settled(declaration)
    assert "a la baja" in holds()
    revise_damage(declaration, 50)
    settled(declaration)
    assert pay(manager).total == 4500


def test_no_iban_holds_the_money_and_a_policy_not_in_force_is_owed_nothing(manager):
    declaration = approved(manager, holder=make_holder(iban=""))
    assert (holds(), shown()) == ("Falta el IBAN del asegurado.", {})
    Declaration.objects.filter(pk=declaration.pk).update(state="draft")
    assert balances() == []


def test_a_returned_transfer_is_reissued_to_the_account_as_it_is_then(manager):
    holder = approved(manager).holder
    first, old_iban = pay(manager).transfers.get(), holder.iban
    return_transfer(transfer=first, reason="Cuenta cancelada", by=manager)
    change_iban(holder, OTHER_IBAN, user_with(STAFF))
    confirm_account(payee=holder, iban=OTHER_IBAN, by=manager)

    second = pay(manager).transfers.get()

    first.refresh_from_db()
    assert (first.iban, first.state, second.iban, second.amount) == (old_iban, "returned", OTHER_IBAN, 4500)
    with pytest.raises(Refused, match="Devuelta"):
        return_transfer(transfer=first, reason="Otra vez", by=manager)
    with pytest.raises(IntegrityError), transaction.atomic():
        Payment.objects.update(is_void=False)


def test_a_changed_account_is_confirmed_by_someone_else_and_only_as_shown(manager):
    holder, second = approved(manager).holder, user_with(MANAGER)
    old_iban = holder.iban
    Holder.objects.update(iban=OTHER_IBAN)
    copy_to_history([holder], CHANGED, by=manager)
    change_iban(holder, OTHER_IBAN, second)  # Saving it as it is changes nothing.

    with pytest.raises(Refused, match="otra persona"):
        confirm_account(payee=holder, iban=OTHER_IBAN, by=manager)
    with pytest.raises(Refused, match="ha cambiado"):
        confirm_account(payee=holder, iban=old_iban, by=second)
    with pytest.raises(PermissionDenied):
        confirm_account(payee=holder, iban=OTHER_IBAN, by=user_with(STAFF))
    assert "sin confirmar" in holds()
    confirm_account(payee=holder, iban=OTHER_IBAN, by=second)
    assert (holds(), awaiting_confirmation()) == ("", [])

    change_iban(holder, old_iban, manager)
    change_iban(holder, OTHER_IBAN, manager)
    assert "sin confirmar" in holds()


@pytest.mark.parametrize("way", ["bulk write", "first account", "beneficiary", "other holder"])
def test_every_way_of_redirecting_money_awaits_confirmation(manager, way):
    declaration = approved(manager, holder=make_holder(iban="") if way == "first account" else make_holder())
    payee = declaration.holder
    assert awaiting_confirmation() == []
    if way == "bulk write":
        Holder.objects.update(iban=OTHER_IBAN)
    elif way == "first account":
        change_iban(payee, OTHER_IBAN, None)
    elif way == "beneficiary":
        payee = Beneficiary.objects.create(declaration=declaration, name="Caja", nif="B1", iban=OTHER_IBAN)
    else:
        payee = declaration.holder = make_holder(iban=OTHER_IBAN)
        declaration.save()

    assert (shown(), [account.payee for account in awaiting_confirmation()]) == ({}, [payee])
    confirm_account(payee=payee, iban=OTHER_IBAN, by=manager)
    transfer = pay(manager).transfers.get()
    assert (transfer.payee_name, transfer.iban) == (payee.name, OTHER_IBAN)


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(n, marks=pytest.mark.once) for n in range(2, 6))])
def test_whatever_happens_what_was_paid_is_the_last_approved_net(manager, seed):
    dice, declaration, pct = Random(seed), approved(manager), 25
    standing = Transfer.objects.filter(state="sent")

    def square_up():
        for balance in balances():
            if balance.amount < 0:
                record_recovery(declaration=declaration, seal=balance.seal, by=manager)
            else:
                pay(manager)

    for step in dice.choices(["correct", "pay", "return"], k=15):
        if step == "correct":
            pct = dice.choice([other for other in (0, 20, 25, 40, 50) if other != pct])
            correct(declaration, pct, manager)
        elif step == "pay":
            square_up()
        elif sent := list(standing.filter(amount__gt=0)):
            return_transfer(transfer=dice.choice(sent), reason="Devuelta", by=manager)
        assert sum(each.amount for each in [*standing.all(), *balances()]) == pct * Decimal(180)
    square_up()
    assert (sum(transfer.amount for transfer in standing.all()), balances()) == (pct * 180, [])


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_two_simultaneous_batches_give_one(manager):
    for _ in range(3):
        approved(manager)
    seals = shown()

    results = at_once(lambda: pay(manager, seals), lambda: pay(manager, seals))

    assert {type(result) for result in results} == {PaymentBatch, Refused}
    assert (PaymentBatch.objects.get().total, Payment.objects.count()) == (13500, 3)

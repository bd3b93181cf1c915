import pytest

from claims.payments.accounts import awaiting_confirmation, confirm_account
from claims.payments.balances import balances
from common.problems import Refused
from office.roles import MANAGER
from policies.models import Beneficiary
from tests.support.payments import OTHER_IBAN, approved
from tests.support.records import make_declaration, user_with


def name_lender(declaration):
    return Beneficiary.objects.create(declaration=declaration, name="Caja", nif="B12345674", iban=OTHER_IBAN)


def remove(lender):
    lender.delete()


def move(lender):
    lender.declaration = make_declaration()
    lender.save()


def replace(lender):
    lender.delete()
    name_lender(lender.declaration)


def overwrite(lender):
    lender.nif = "12345678Z"
    lender.save()


@pytest.mark.parametrize("change", [remove, move, replace, overwrite])
def test_removing_or_replacing_a_beneficiary_needs_a_second_person(office, change):
    first, second = user_with(MANAGER), user_with(MANAGER)
    lender = name_lender(approved(second))
    confirm_account(payee=lender, iban=OTHER_IBAN, by=second)
    assert balances()[0].goes_in_a_batch

    lender._history_user = first
    change(lender)
    (balance,) = balances()
    assert not balance.goes_in_a_batch
    assert balance.payee in [account.payee for account in awaiting_confirmation()]
    with pytest.raises(Refused, match="otra persona"):
        confirm_account(payee=balance.payee, iban=balance.payee.iban, by=first)
    confirm_account(payee=balance.payee, iban=balance.payee.iban, by=second)
    assert balances()[0].goes_in_a_batch

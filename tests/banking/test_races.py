import pytest

from banking.models import BankLine
from claims.models import Event
from office.roles import MANAGER
from tests.support.bank_files import camt053, fee, load, norma43, returned
from tests.support.payments import approved, give_insurer_an_account, pay
from tests.support.races import at_once
from tests.support.records import user_with


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_two_simultaneous_loads_give_one_result(office):
    give_insurer_an_account()
    approved(manager := user_with(MANAGER))
    movements = returned(pay(manager).transfers.get()), fee(), fee()
    one, other = camt053(*movements), norma43(*movements)
    loads = at_once(lambda: load(one), lambda: load(other))
    assert sorted(len(done.file.lines.all()) for done in loads) == [0, 3]
    assert BankLine.objects.count() == 3
    assert Event.objects.filter(kind=Event.Kind.RETURNED).count() == 1

from xml.etree import ElementTree

from django.utils import timezone

from claims.payments.balances import balances
from claims.payments.transfers import make_batch
from claims.settlements.approval import approve
from policies.models import Insurer
from tests.support.records import hailed_declaration, revise_damage, settled

OTHER_IBAN = "ES9121000418450200051332"


def give_insurer_an_account(**fields):
    Insurer.objects.update_or_create(
        pk=1, defaults={"name": "Mutua", "iban": "ES9299990001480000012345"} | fields
    )


def approved(by, **fields):
    """A declaration with an approved settlement, of 4,500 € by default."""
    return approve(settlement=settled(hailed_declaration(**fields)), by=by).declaration


def correct(declaration, pct, by):
    """Each point of damage is worth 180 €."""
    revise_damage(declaration, pct)
    return approve(settlement=settled(declaration), by=by)


def shown():
    return {balance.declaration.pk: balance.seal for balance in balances() if balance.goes_in_a_batch}


def pay(by, seals=None):
    return make_batch(shown=seals or shown(), execution_on=timezone.localdate(), by=by)


def change_iban(payee, iban, by):
    payee.iban, payee._history_user = iban, by
    payee.save()


def texts(xml, path):
    return [node.text for node in ElementTree.fromstring(xml).iterfind(".//{*}" + path.replace("/", "/{*}"))]

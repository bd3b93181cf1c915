"""The SEPA files of the insurer's batches."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _
from sepaxml import SepaTransfer

from common import sepa
from common.bank_batches import BankBatch
from common.problems import Problem, Refused
from policies.models import Insurer


@dataclass(frozen=True, slots=True)
class Order:
    name: str
    iban: str
    amount: Decimal
    remittance: str
    end_to_end_id: UUID


def execution_day(asked: date) -> date:
    """The day on which a batch of transfers asked for that one can be executed."""
    if asked < timezone.localdate():
        raise Refused(Problem(_("La fecha de ejecución debe ser hoy o posterior."), field="execution_on"))
    return asked


def transfers_file(batch: BankBatch, execution_on: date, orders: Sequence[Order]) -> bytes:
    """Also gives the batch its `message_id`, which the caller saves."""
    insurer = Insurer.current()
    config = sepa.issuer_config(name=insurer.name, iban=insurer.iban, bic=insurer.bic)
    document = SepaTransfer(config, schema="pain.001.001.03")
    batch.message_id = document.msg_id
    for order in orders:
        document.add_payment(
            {
                "name": sepa.sepa_text(order.name, sepa.NAME_LENGTH),
                "IBAN": order.iban,
                "amount": sepa.cents(order.amount),
                "description": sepa.sepa_text(order.remittance, sepa.REMITTANCE_LENGTH),
                "execution_date": execution_on,
                "endtoend_id": order.end_to_end_id.hex,
            }
        )
    return sepa.validated_xml(document)

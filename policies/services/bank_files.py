"""The SEPA files of the insurer's batches."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _
from sepaxml import SepaDD, SepaTransfer

from common import bank_days, sepa
from common.bank_batches import BankBatch, moved_day_notice
from common.problems import Problem, Refused
from policies.models import Insurer


@dataclass(frozen=True, slots=True)
class Order:
    name: str
    iban: str
    amount: Decimal
    remittance: str
    end_to_end_id: UUID


@dataclass(frozen=True, slots=True)
class DebitOrder(Order):
    address: str
    mandate_reference: str
    mandate_signed_on: date | None
    account_changed: bool


def execution_day(asked: date) -> date:
    """The day on which a batch of transfers asked for that one can be executed."""
    if asked < timezone.localdate():
        raise Refused(Problem(_("La fecha de ejecución debe ser hoy o posterior."), field="execution_on"))
    bank_days.refuse_if_far(asked, "execution_on")
    return bank_days.bank_day(asked)


def collection_day(asked: date) -> date:
    """The day on which a batch of debits asked for that one can be collected."""
    if asked < timezone.localdate():
        raise Refused(Problem(_("La fecha de cobro debe ser hoy o posterior."), field="collection_on"))
    bank_days.refuse_if_far(asked, "collection_on")
    return bank_days.debit_day(asked)


def batch_warnings(asked: date, given: date) -> list[str]:
    """What whoever orders a batch of either kind must be told."""
    warnings = [moved_day_notice(asked, given)]
    if not Insurer.current().nif:
        warnings.append(_("Falta el NIF en la ficha de la entidad, y el banco puede rechazar el fichero."))
    return list(filter(None, warnings))


def transfers_file(batch: BankBatch, execution_on: date, orders: Sequence[Order]) -> bytes:
    """Also gives the batch its `message_id`, which the caller saves."""
    insurer = Insurer.current()
    document = SepaTransfer(_issuer(insurer, orders), schema=insurer.transfers_version)
    for order in orders:
        document.add_payment(_payment(order) | {"execution_date": execution_on})
    return _finished(document, batch, insurer)


def debits_file(batch: BankBatch, collection_on: date, orders: Sequence[DebitOrder]) -> bytes:
    """Also gives the batch its `message_id`, which the caller saves."""
    insurer = creditor()
    # sepaxml demands a BIC for the older version, but takes a blank one.
    config = _issuer(insurer, orders) | {"creditor_id": insurer.creditor_id, "BIC": insurer.bic}
    document = SepaDD(config, schema=insurer.debits_version)
    for order in orders:
        mandate = {"mandate_id": order.mandate_reference, "mandate_date": order.mandate_signed_on}
        address = {} if sepa.is_in_eea(order.iban) else sepa.postal_address(order.address)
        # Recurrent, since a mandate also serves later instalments and adjustments.
        terms = {"type": "RCUR", "collection_date": collection_on, "address": address}
        document.add_payment(_payment(order) | mandate | terms)
    amended = {order.end_to_end_id.hex for order in orders if order.account_changed}
    return _finished(document, batch, insurer, amended=amended)


def creditor() -> Insurer:
    insurer = Insurer.current()
    if not (insurer.iban and insurer.creditor_id):
        raise Refused(_("Indique en la ficha de la entidad su IBAN y su identificador de acreedor."))
    return insurer


def _issuer(insurer: Insurer, orders: Sequence[Order]) -> dict[str, Any]:
    config = sepa.issuer_config(name=insurer.name, iban=insurer.iban, bic=insurer.bic)
    parties = [(insurer.name, insurer.iban), *((order.name, order.iban) for order in orders)]
    for name, iban in parties:
        if hold := sepa.country_hold(iban):
            raise Refused(f"{name}, «{iban}»: {hold}")
    if not all(sepa.is_in_eea(iban) for _name, iban in parties):
        config["address"] = sepa.postal_address(insurer.address)
    return config


def _payment(order: Order) -> dict[str, Any]:
    return {
        "name": sepa.sepa_text(order.name, sepa.NAME_LENGTH),
        "IBAN": order.iban,
        "amount": sepa.cents(order.amount),
        "description": sepa.sepa_text(order.remittance, sepa.REMITTANCE_LENGTH),
        "endtoend_id": order.end_to_end_id.hex,
    }


def _finished(document: Any, batch: BankBatch, insurer: Insurer, **more: Any) -> bytes:
    # The time keeps it unique at the bank even if a restored backup repeats a number.
    batch.message_id = f"{batch.reference}-{timezone.localtime():%Y%m%d%H%M%S}"
    party_id = insurer.nif + insurer.bank_suffix if insurer.nif else ""
    return sepa.completed_xml(document, message_id=batch.message_id, party_id=party_id, **more)

"""Batches of direct debits."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any

from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from sepaxml import SepaDD

from common import formats, sepa
from common.fingerprints import digest_of
from common.permissions import require_permission
from common.problems import Problem, Refused
from policies.models import Charge, CollectionEvent, Debit, DebitBatch, Declaration, Insurer
from policies.services import charges
from policies.services.locks import lock_declarations
from policies.signals import money_moved
from tariffs.rulebook.tables.payment import PaymentMethod

DEBIT = "policies.add_debitbatch"

_SEALED = ("pk", "amount", "receipt__declaration__holder__iban")
_sealed_in = attrgetter(*(path.replace("__", ".") for path in _SEALED))


def debits_due(collection_on: date) -> QuerySet[Charge]:
    """What can be debited on that day. Later instalments wait for the policy to be in force."""
    return (
        Charge.objects.due()
        .filter(method=PaymentMethod.DIRECT_DEBIT, due_on__lte=collection_on)
        .filter(Q(position=1) | Q(receipt__declaration__state=Declaration.State.IN_FORCE))
        .exclude(last_payment_on__lt=collection_on)
        .select_related("receipt__declaration__holder", "receipt__declaration__payment_terms")
        .defer("receipt__quote", "receipt__particulars")
        .order_by("receipt_id", "position")
    )


def ready_debits(collection_on: date) -> QuerySet[Charge]:
    return debits_due(collection_on).exclude(receipt__declaration__holder__iban="")


def seal_and_total(ready: Iterable[Charge]) -> tuple[str, Decimal]:
    """The seal changes with any amount or account that the user checks before ordering the batch."""
    # A query gives bare rows, which spares a page from building thousands of records.
    rows = list(ready.values_list(*_SEALED) if isinstance(ready, QuerySet) else map(_sealed_in, ready))
    return digest_of(rows), sum((amount for _pk, amount, _iban in rows), Decimal(0))


def seal_of(ready: Iterable[Charge]) -> str:
    """Of the records as they were read, even if they have changed since."""
    return seal_and_total(list(ready))[0]


@transaction.atomic
def make_debit_batch(*, seal: str, collection_on: date, by: User) -> DebitBatch:
    """Debit exactly what was shown, given as its `seal_of`. Each counts as paid unless it is returned."""
    require_permission(by, DEBIT)
    if collection_on < timezone.localdate():
        raise Refused(Problem(_("La fecha de cobro debe ser hoy o posterior."), field="collection_on"))
    document = SepaDD(_creditor(), schema="pain.008.001.02")
    owners = set(ready_debits(collection_on).values_list("receipt__declaration", flat=True))
    lock_declarations(owners)
    ready = list(ready_debits(collection_on).filter(receipt__declaration__in=owners))
    present_seal, total = seal_and_total(ready)
    if present_seal != seal:
        raise Refused(
            _("Los adeudos han cambiado desde que se mostraron. No se ha ordenado nada: revíselos.")
        )
    if not ready:
        raise Refused(_("No hay nada que cobrar."))
    batch = DebitBatch(collection_on=collection_on, total=total, made_by=by)
    batch.take_number()
    batch.save()
    for charge in ready:
        debit = Debit.objects.create(batch=batch, charge=charge, iban=charge.receipt.declaration.holder.iban)
        document.add_payment(_instruction(debit))
        charges.log_charge(
            charge, CollectionEvent.Kind.DEBITED, batch.reference, formats.day(collection_on), by=by
        )
        # Read again: an earlier charge of the same policy may just have changed it.
        charges.mark_paid(charges.locked_charge(charge), collection_on, by=by)
    batch.file.save(f"{batch.reference}.xml", ContentFile(sepa.validated_xml(document)))
    money_moved.send(Declaration, ids=owners)
    return batch


def _creditor() -> dict[str, Any]:
    insurer = Insurer.current()
    if not (insurer.iban and insurer.bic and insurer.creditor_id):
        raise Refused(_("Indique en la ficha de la entidad su IBAN, su BIC y su identificador de acreedor."))
    config = sepa.issuer_config(name=insurer.name, iban=insurer.iban, bic=insurer.bic)
    return config | {"creditor_id": insurer.creditor_id}


def _instruction(debit: Debit) -> dict[str, Any]:
    receipt = debit.charge.receipt
    declaration = receipt.declaration
    # The debtor's bank shows this, so it does not follow the user's language.
    remittance = (
        f"Seguro agrario póliza {declaration.number} recibo {receipt.reference}/{debit.charge.position}"
    )
    return {
        "name": sepa.sepa_text(declaration.holder.name, sepa.NAME_LENGTH),
        "IBAN": debit.iban,
        "amount": sepa.cents(debit.charge.amount),
        # A mandate also serves later instalments and adjustments.
        "type": "RCUR",
        "collection_date": debit.batch.collection_on,
        "mandate_id": declaration.payment_terms.mandate_reference,
        "mandate_date": declaration.payment_terms.mandate_signed_on,
        "description": sepa.sepa_text(remittance, sepa.REMITTANCE_LENGTH),
        "endtoend_id": debit.end_to_end_id.hex,
    }

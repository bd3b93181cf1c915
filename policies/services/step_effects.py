"""What each step on a charge will do, said before it is taken."""

from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from common import formats
from policies.models import Amendment, Charge, Declaration, Receipt
from policies.services.reversals import leaves_force

LAPSE_READS = [f"receipt__declaration__{name}" for name in ("receipts", "transfers", "amendments")]


def lapse_effects(charge: Charge) -> Iterator[str]:
    """Of recording its return or its non-payment. For many, prefetch `LAPSE_READS`."""
    declaration = charge.receipt.declaration
    if charge.is_deferred:
        message = _("La póliza sigue en vigor. Si no se paga, el aval se ejecuta desde el %(day)s.")
        if declaration.state == Declaration.State.IN_FORCE and charge.call_guarantee_on:
            yield message % {"day": formats.day(charge.call_guarantee_on)}
        return
    receipts = [charge.receipt]
    if charge.holds_up_the_policy and declaration.state != Declaration.State.VOID:
        yield _("La póliza %(policy)s quedará nula y no cubrirá ningún siniestro.") % {"policy": declaration}
        others = (it for it in declaration.receipts.all() if it != charge.receipt)
        receipts += [it for it in others if it.state == Receipt.State.DUE]
        paid = (it for it in declaration.transfers.all() if it.state == "sent" and not it.charge_id)
        if (amount := sum(it.amount for it in paid if it.holder_id == declaration.holder_id)) > 0:
            message = _("Los %(amount)s pagados en indemnizaciones quedarán por reintegrar.")
            yield message % {"amount": formats.euros(amount)}
    message = _("Quedarán sin efecto estos recibos, con sus fracciones pendientes: %(receipts)s.")
    yield message % {"receipts": _references(receipts)}
    for amendment in _paid_by(receipts):
        yield _("Quedará sin efecto la modificación %(amendment)s.") % {"amendment": amendment}


def revival_effects(charge: Charge) -> Iterator[str]:
    """Of undoing its return or its non-payment."""
    declaration = charge.receipt.declaration
    if charge.state == Charge.State.RETURNED:
        yield _(
            "El adeudo contará de nuevo como cobrado, y se levantará el bloqueo que causara en la cuenta."
        )
    else:
        yield _("El importe volverá a estar pendiente.")
    if charge.voided_policy and declaration.cover_from:
        message = _("La póliza volverá a estar en vigor, con efecto desde el %(day)s.")
        yield message % {"day": formats.day(declaration.cover_from)}
    elif charge.voided_policy:
        yield _("La póliza volverá a estar pendiente de pago.")
    if receipts := list(charge.dropped.order_by("pk")):
        message = _("Se restablecerán estos recibos, con sus fracciones y modificaciones: %(receipts)s.")
        yield message % {"receipts": _references(receipts)}


def unpayment_effects(charge: Charge) -> Iterator[str]:
    """Of undoing a payment that was recorded by hand."""
    state = charge.receipt.declaration.state
    if state == Declaration.State.VOID:
        yield _("El importe dejará de constar como pagado.")
        return
    yield _("El importe volverá a estar pendiente.")
    if leaves_force(charge):
        yield _("La póliza dejará de estar en vigor. Sus fechas se calcularán de nuevo al anotar el pago.")
    elif charge.holds_up_the_policy:
        yield _("La póliza seguirá en vigor, con sus fechas. Si la prima no llega, anote el impago.")
    for amendment in _paid_by([charge.receipt]):
        yield _("La modificación %(amendment)s dejará de aplicarse hasta que se pague.") % {
            "amendment": amendment
        }


def _paid_by(receipts: list[Receipt]) -> list[Amendment]:
    """They are of one policy."""
    ids = {receipt.pk for receipt in receipts}
    return [it for it in receipts[0].declaration.amendments.all() if it.receipt_id in ids and it.amount > 0]


def _references(receipts: Iterable[Receipt]) -> str:
    return ", ".join(receipt.reference for receipt in receipts)

"""Batches of direct debits."""

from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from operator import attrgetter

from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, Left
from django.utils import timezone
from django.utils.translation import gettext as _

from common import bank_days, formats, sepa
from common.bank_reasons import REASONS
from common.fingerprints import digest_of
from common.lookups import Among
from common.permissions import require_permission
from common.problems import Refused
from policies.models import Charge, CollectionEvent, Debit, DebitBatch, Declaration, Holder
from policies.services import charges
from policies.services.account_blocks import live_blocks
from policies.services.bank_files import DebitOrder, collection_day, creditor, debits_file
from policies.services.locks import lock_declarations
from policies.signals import money_moved
from tariffs.rulebook.tables.payment import PaymentMethod

DEBIT = "policies.add_debitbatch"

_HOLDER = "receipt__declaration__holder"
_SEALED = ("pk", "amount", f"{_HOLDER}__iban")
_sealed_in = attrgetter(*(path.replace("__", ".") for path in _SEALED))


def debits_due(collection_on: date) -> QuerySet[Charge]:
    """What a batch asked for that day would debit. Later instalments wait for the policy to be in force.

    What falls due by the day that the bank can take goes in, and that delay makes nothing late.
    """
    moved = collection_on if collection_on < timezone.localdate() else bank_days.debit_day(collection_on)
    return (
        Charge.objects.due()
        .filter(method=PaymentMethod.DIRECT_DEBIT, due_on__lte=moved)
        .filter(Q(position=1) | Q(receipt__declaration__state=Declaration.State.IN_FORCE))
        .exclude(last_payment_on__lt=collection_on)
        .alias(country=Left(f"{_HOLDER}__iban", 2))
        .select_related(_HOLDER, "receipt__declaration__payment_terms")
        .defer("receipt__quote", "receipt__particulars")
        .order_by("receipt_id", "position")
    )


def ready_debits(collection_on: date) -> QuerySet[Charge]:
    return debits_due(collection_on).filter(_usable_account())


def held_debits(collection_on: date) -> list[tuple[Charge, str]]:
    """Those that are due and stay out of the batch, each with its reason."""
    codes = dict(live_blocks().values_list("iban", "code"))
    held = debits_due(collection_on).exclude(_usable_account())
    return [(charge, _hold(charge.receipt.declaration.holder.iban, codes)) for charge in held]


def _usable_account() -> Q:
    has_address = ~Q(**{f"{_HOLDER}__address": ""})
    reachable = Q(country__in=sepa.EEA) | Q(country__in=sepa.BEYOND_EEA) & has_address
    return reachable & ~Q(**{f"{_HOLDER}__iban__in": live_blocks().values("iban")})


def _hold(iban: str, block_codes: dict[str, str]) -> str:
    if not iban:
        return _("Falta el IBAN del asegurado.")
    if code := block_codes.get(iban):
        message = _("El banco rechazó esta cuenta (%(reason)s). Cámbiela, o haga que se confirme de nuevo.")
        return message % {"reason": f"{code} · {REASONS[code]}"}
    return sepa.country_hold(iban) or _(
        "La cuenta es de fuera del Espacio Económico Europeo, y falta el domicilio del asegurado."
    )


def seal_and_total(ready: Iterable[Charge]) -> tuple[str, Decimal]:
    """The seal changes with any amount or account that the user checks before ordering the batch."""
    # A query gives bare rows, which spares a page from building thousands of records.
    rows = list(ready.values_list(*_SEALED) if isinstance(ready, QuerySet) else map(_sealed_in, ready))
    return digest_of(rows), sum((amount for _pk, amount, _iban in rows), Decimal(0))


def seal_of(ready: Iterable[Charge]) -> str:
    """Of the records as they were read, even if they have changed since."""
    return seal_and_total(list(ready))[0]


@transaction.atomic
def make_debit_batch(
    *, seal: str, collection_on: date, by: User, left_out: Collection[int] = ()
) -> DebitBatch:
    """Debit what was shown, given as its `seal_of`, but for the charges `left_out`.

    Each counts as paid unless it is returned. The batch has the first day that the bank can take.
    """
    require_permission(by, DEBIT)
    day = collection_day(collection_on)
    creditor()
    owners = set(ready_debits(collection_on).values_list("receipt__declaration", flat=True))
    lock_declarations(owners)
    shown = list(ready_debits(collection_on).filter(Among("receipt__declaration", owners)))
    if seal_of(shown) != seal:
        raise Refused(
            _("Los adeudos han cambiado desde que se mostraron. No se ha ordenado nada: revíselos.")
        )
    if strangers := set(left_out) - {charge.pk for charge in shown}:
        raise Refused(_("El cobro %(id)d no está entre los adeudos pendientes.") % {"id": min(strangers)})
    if not (chosen := [charge for charge in shown if charge.pk not in left_out]):
        raise Refused(_("No hay nada que cobrar."))
    batch = DebitBatch(collection_on=day, total=seal_and_total(chosen)[1], made_by=by)
    batch.take_number()
    batch.save()
    orders, mandated = [], _mandated_accounts(owners)
    for charge in chosen:
        debit = Debit.objects.create(batch=batch, charge=charge, iban=charge.receipt.declaration.holder.iban)
        orders.append(_order(debit, mandated[charge.receipt.declaration_id]))
        charges.log_charge(charge, CollectionEvent.Kind.DEBITED, batch.reference, formats.day(day), by=by)
        # Read again: an earlier charge of the same policy may just have changed it.
        charges.mark_paid(charges.locked_charge(charge), day, by=by)
    batch.file.save(f"{batch.reference}.xml", ContentFile(debits_file(batch, day, orders)))
    money_moved.send(Declaration, ids={charge.receipt.declaration_id for charge in chosen})
    return batch


def _mandated_accounts(ids: Collection[int]) -> dict[int, str | None]:
    """The account on which each policy's mandate was last honoured, or else the one it was given for."""
    sent = Debit.objects.filter(charge__receipt__declaration=OuterRef("pk"), state=Debit.State.SENT)
    issue = CollectionEvent.objects.filter(declaration=OuterRef("pk"), kind=CollectionEvent.Kind.ISSUED)
    then = Holder.history.filter(id=OuterRef("holder"), history_date__lte=OuterRef("issued_at"))
    policies = Declaration.objects.filter(Among("pk", ids)).annotate(
        issued_at=Subquery(issue.values("at")[:1]),
        account=Coalesce(
            Subquery(sent.order_by("-pk").values("iban")[:1]), Subquery(then.values("iban")[:1])
        ),
    )
    return dict(policies.values_list("pk", "account"))


def _order(debit: Debit, mandated_account: str | None) -> DebitOrder:
    receipt = debit.charge.receipt
    declaration = receipt.declaration
    return DebitOrder(
        name=declaration.holder.name,
        iban=debit.iban,
        amount=debit.amount,
        # The debtor's bank shows this, so it does not follow the user's language.
        remittance=f"Seguro agrario póliza {declaration} recibo {receipt.reference}/{debit.charge.position}",
        end_to_end_id=debit.end_to_end_id,
        address=declaration.holder.address,
        mandate_reference=declaration.payment_terms.mandate_reference,
        mandate_signed_on=declaration.payment_terms.mandate_signed_on,
        account_changed=bool(mandated_account) and mandated_account != debit.iban,
    )

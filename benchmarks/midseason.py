"""What an office has done by mid-season, written straight into a planted and settled one."""

from uuid import uuid4

from django.contrib.auth.models import Group, User
from django.db import connection
from django.db.models import F
from django.db.models.functions import Mod
from django.utils import timezone

from benchmarks.loading import Loader
from benchmarks.underwriting import add_past_seasons, add_receipts, add_recintos
from claims.models import Claim, Dispute, Inspection, Payment, PaymentBatch, Settlement, Transfer
from common.importing.batch import batches
from common.importing.history import CREATED, copy_to_history
from ledger.journal import book_earlier_records
from office.roles import ADJUSTER
from policies.models import Declaration, Holder

AWAITING_PAYMENT = PAID = 3000
_ADJUSTERS = 20

_NOTIFY = """
    INSERT INTO claims_notifiedparcel (claim_id, parcel_id)
    SELECT claim_id, parcel_id FROM claims_damage ON CONFLICT DO NOTHING
"""
_APPROVE = """
    UPDATE claims_settlement
    SET state = 'approved', number = place, follows_id = NULLIF(place - 1, 0),
        approved_by_id = %s, approved_at = now()
    FROM (
        SELECT id, row_number() OVER (ORDER BY id) AS place FROM claims_settlement WHERE is_live AND net > 0
    ) AS drafts
    WHERE drafts.id = claims_settlement.id AND place <= %s
"""


def reach_midseason() -> None:
    """Histories as an import leaves them, receipts, actas, approvals, payments and their entries."""
    for model in (Holder, Declaration):
        for records in batches(model.objects.only("pk")):
            copy_to_history(records, CREATED, by=None)
    manager, loader = User.objects.create_user("midseason manager"), Loader()
    with connection.cursor() as cursor:
        cursor.execute(_NOTIFY)
        cursor.execute(_APPROVE, [manager.pk, AWAITING_PAYMENT + PAID])
    _assign_claims()
    _add_actas(loader)
    _pay(loader, manager)
    add_receipts(loader, manager)
    add_recintos(loader)
    add_past_seasons(loader)
    loader.finish()
    book_earlier_records()


def _assign_claims() -> None:
    """A third await an adjuster, and one adjuster has one in 30 still to visit."""
    adjusters = [
        User.objects.create_user(f"adjuster {serial}", is_staff=True) for serial in range(_ADJUSTERS)
    ]
    Group.objects.get(name=ADJUSTER.name).user_set.add(*adjusters)
    claims = Claim.objects.alias(lot=Mod("pk", 30))
    claims.filter(lot__lt=10).update(state=Claim.State.NOTIFIED)
    claims.filter(lot=10).update(state=Claim.State.ASSIGNED, adjuster=adjusters[0])
    for lot, adjuster in enumerate(adjusters[1:], 11):
        claims.filter(lot=lot).update(adjuster=adjuster)


def _add_actas(loader: Loader) -> None:
    appraised = Claim.objects.filter(state=Claim.State.APPRAISED)
    for claim, adjuster, day in appraised.values_list("pk", "adjuster", "notified_on"):
        is_disputed = claim % 100 == 0
        loader.add(
            Inspection,
            claim=claim,
            kind=Inspection.Kind.FINAL.value,
            version=1,
            submission=uuid4(),
            author=adjuster,
            inspected_on=day,
            received_at=timezone.now(),
            content={"parcels": [], "installations": []},
            outcome=(Inspection.Outcome.DISAGREED if is_disputed else Inspection.Outcome.AGREED).value,
        )
        if is_disputed:
            loader.add(Dispute, claim=claim, reasons="-", opened_on=day, opened_by=adjuster)


def _pay(loader: Loader, manager: User) -> None:
    paid, made = (
        Settlement.objects.filter(number__lte=PAID),
        {"made_by": manager.pk, "made_at": timezone.now()},
    )
    owed = list(
        paid.values("pk", "declaration", "amount_due").annotate(
            holder=F("declaration__holder"),
            nif=F("declaration__holder__nif"),
            name=F("declaration__holder__name"),
            iban=F("declaration__holder__iban"),
        )
    )
    total = int(100 * sum(settlement["amount_due"] for settlement in owed))
    batch = loader.add(PaymentBatch, number=1, total=total, execution_on=timezone.localdate(), **made)
    for settlement in owed:
        transfer = loader.add(
            Transfer,
            batch=batch,
            declaration=settlement["declaration"],
            amount=int(100 * settlement["amount_due"]),
            holder=settlement["holder"],
            moved_on=timezone.localdate(),
            payee_nif=settlement["nif"],
            payee_name=settlement["name"],
            iban=settlement["iban"],
            end_to_end_id=uuid4(),
            state=Transfer.State.SENT.value,
            **made,
        )
        loader.add(Payment, transfer=transfer, settlement=settlement["pk"])
    paid.update(state=Settlement.State.PAID)

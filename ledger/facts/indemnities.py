"""What was approved. It is owed to the present holder, and only while the policy is in force."""

from collections.abc import Iterator

from django.utils.timezone import localdate

from claims.models import Advance, Settlement
from claims.models.settlements import reference_of
from common.lookups import Among
from ledger.facts.fact import Fact, Kind, Policies
from policies.models import Declaration


def settlement_facts(policies: Policies) -> Iterator[Fact]:
    approved = Settlement.objects.filter(Among("declaration", policies), number__isnull=False).order_by("pk")
    read = ("pk", "declaration", "number", "corrects", "amount_due", "approved_at")
    for settlement in approved.values_list(*read, named=True):
        policy = policies[settlement.declaration]
        yield policy.fact(
            Kind.CORRECTION if settlement.corrects else Kind.APPROVAL,
            f"settlement:{settlement.pk}",
            settlement.amount_due,
            localdate(settlement.approved_at),
            stands=policy.state == Declaration.State.IN_FORCE,
            document=reference_of(settlement.number),
        )


def advance_facts(policies: Policies) -> Iterator[Fact]:
    advances = Advance.objects.filter(Among("declaration", policies)).order_by("pk")
    read = (
        "pk",
        "declaration",
        "number",
        "amount",
        "approved_at",
        "withdrawn_at",
        "deducted_in__approved_at",
    )
    for advance in advances.values_list(*read, named=True):
        policy, source = policies[advance.declaration], f"advance:{advance.pk}"
        details = {
            "stands": policy.state == Declaration.State.IN_FORCE and not advance.withdrawn_at,
            "document": Advance(number=advance.number).reference,
        }
        yield policy.fact(Kind.ADVANCE, source, advance.amount, localdate(advance.approved_at), **details)
        if deducted_at := advance.deducted_in__approved_at:
            yield policy.fact(Kind.DEDUCTION, source, advance.amount, localdate(deducted_at), **details)

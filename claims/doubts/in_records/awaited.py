"""What must happen before paying: the premium collected, and each claim appraised for good."""

from collections import defaultdict
from typing import cast

from django.db.models import Q
from django.utils import timezone

from claims.doubt_codes import Code
from claims.doubts.in_case.trial import Found, if_it_matters
from claims.doubts.in_records.under_review import Doubts, Policies, of
from claims.models import Claim, Event
from claims.models.claims import AWAITING_APPRAISAL
from common.lookups import Among
from policies.models import Amendment, Charge, Receipt
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Procedure


def uncollected_premiums(policies: Policies) -> Doubts:
    """A later instalment is guaranteed until it falls due, and a pending amendment insures nothing yet."""
    unpaid = Charge.objects.filter(
        Among("receipt__declaration", policies.trials),
        Q(position=1) | Q(due_on__lte=timezone.localdate()),
        Q(receipt__kind=Receipt.Kind.PREMIUM) | Q(receipt__amendment__state=Amendment.State.APPLIED),
        receipt__state=Receipt.State.DUE,
        state__in=[Charge.State.DUE, Charge.State.RETURNED],
        amount__gt=0,
    )
    facts = defaultdict(list)
    for charge in unpaid.select_related("receipt").order_by("pk"):
        trial = policies.trials[pk := charge.receipt.declaration_id]
        source = trial.book["payment_methods"].entries.get(charge.method) or trial.clause(Procedure.EQUITY)
        inputs = {"charge": charge.pk, "receipt": charge.short_name, "amount_eur": charge.amount}
        facts[pk].append(step("uncollected", source, **inputs))
    for pk, charges in facts.items():
        yield from of(pk, if_it_matters(Code.PREMIUM_UNPAID, charges, policies.trials[pk].answer.net))


def open_claims(policies: Policies) -> Doubts:
    reopenings = Event.objects.filter(
        Among("declaration", policies.trials),
        kind__in=[Event.Kind.REOPENED, Event.Kind.DISPUTED],
        claim__state__in=[*AWAITING_APPRAISAL, Claim.State.DISPUTED],
    )
    for event in {each.claim_id: each for each in reopenings.select_related("claim", "by")}.values():
        claim, trial = cast(Claim, event.claim), policies.trials[event.declaration_id]
        loss = (claim.risk, claim.occurred_on)
        inputs = {
            "claim": claim.pk,
            "reference": claim.reference,
            "risk": claim.risk,
            "loss_on": claim.occurred_on,
        }
        stamp = {"by": event.by and event.by.get_username(), "at": event.at, "how": None}
        fact = step(f"claim_{event.kind}", trial.clause(Procedure.VALUATION), **inputs, stamp=stamp)
        at_stake = trial.worth(trial.parcels, lambda each, loss=loss: (each.risk, each.date) == loss)  # type: ignore[misc]
        yield event.declaration_id, Found(Code.CLAIM_OPEN, [fact], at_stake, str(claim.pk))

"""Who inspects a claim, and when."""

from django.db.models import Case, DateField, F, QuerySet, When
from django.db.models.functions import Coalesce, TruncDate

from claims.models.claims import AWAITING_APPRAISAL, Claim


def by_urgency(claims: QuerySet[Claim]) -> QuerySet[Claim]:
    """Open claims first, by the day of their visit or deadline, whichever comes sooner."""
    visit_on = TruncDate("visit_at")
    # Once the immediate inspection is signed its deadline is met, and the harvest sets the pace.
    due_on = Case(
        When(state__in=(Claim.State.NOTIFIED, Claim.State.ASSIGNED), then="inspection_due_on"),
        output_field=DateField(),
    )
    return claims.alias(
        closed=Case(When(state__in=(*AWAITING_APPRAISAL, Claim.State.DISPUTED), then=0), default=1),
        due_on=due_on,
        urgent_on=Case(
            When(due_on__lt=visit_on, then="due_on"),
            default=Coalesce(visit_on, "due_on", "expected_harvest_on"),
        ),
    ).order_by("closed", F("urgent_on").asc(nulls_last=True), F("visit_at").asc(nulls_last=True), "pk")

"""Conditions that both a list's filter and the count that links to it are made of."""

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from claims.engine import ENGINE_VERSION
from claims.models import Claim, Doubt, RunFailure, SeasonRun, Settlement, SettlementLine
from claims.models.claims import AWAITING_APPRAISAL
from common.models import Job
from policies.models import Declaration
from tariffs.models import PlanVersion

NEAR_POINTS = 2
NEAR_MINIMUM = Q(margin_pct__range=(-NEAR_POINTS, NEAR_POINTS))
"""Of a settlement's lines."""

_IN_FORCE = Q(declaration__state=Declaration.State.IN_FORCE)


def looks_stale() -> Q:
    """A list's cheap stand-in for `is_stale`, which builds the whole case."""
    published = PlanVersion.objects.filter(state=PlanVersion.State.PUBLISHED)
    current = published.exclude(
        Exists(published.filter(plan=OuterRef("plan"), number__gt=OuterRef("number")))
    )
    # An approved settlement keeps its version for good, even once a later one has given the same amount.
    on_old_tariff = Q(state=Settlement.State.DRAFT) & ~Q(version__in=current, engine_version=ENGINE_VERSION)
    return Q(is_live=True) & (Q(declaration_revision__lt=F("declaration__revision")) | on_old_tariff)


def standing() -> Q:
    """The settlements that make up a season's indemnities."""
    return Q(is_live=True) & _IN_FORCE


def to_recalculate() -> Q:
    return _IN_FORCE & looks_stale()


def to_approve() -> Q:
    """A policy that had no loss and is owed nothing waits for no one."""
    claims = Claim.objects.exclude(state=Claim.State.WITHDRAWN).filter(declaration=OuterRef("declaration"))
    awaited = Q(Exists(claims)) | ~Q(amount_due=0)
    return standing() & Q(state=Settlement.State.DRAFT) & ~looks_stale() & awaited & ~in_doubt()


def in_doubt() -> Q:
    """Drafts that an open doubt stops, and approved settlements whose payment it holds."""
    unpaid = Q(state__in=[Settlement.State.DRAFT, Settlement.State.APPROVED])
    return unpaid & Q(declaration__in=Doubt.objects.open().values("declaration"))


def open_doubt_count() -> Coalesce:
    """To annotate settlements with their policy's."""
    own = Doubt.objects.open().filter(declaration=OuterRef("declaration")).order_by().values("declaration")
    return Coalesce(Subquery(own.annotate(count=Count("pk")).values("count")), 0)


def to_pay() -> Q:
    """Live or not: a draft correction does not cancel what was approved."""
    return _IN_FORCE & Q(state=Settlement.State.APPROVED, amount_due__gt=0)


def to_recover() -> Q:
    return _IN_FORCE & Q(state=Settlement.State.APPROVED, amount_due__lt=0)


def paid() -> Q:
    return _IN_FORCE & Q(state=Settlement.State.PAID)


def payment_overdue() -> Q:
    unpaid = Q(state__in=[Settlement.State.DRAFT, Settlement.State.APPROVED], amount_due__gt=0)
    return _IN_FORCE & unpaid & Q(payment_due_on__lt=timezone.localdate())


def near_minimum() -> Q:
    return standing() & Q(pk__in=SettlementLine.objects.filter(NEAR_MINIMUM).values("settlement"))


def unvalued() -> Q:
    """Claims whose cost no settlement shows yet."""
    live = Settlement.objects.filter(is_live=True, declaration=OuterRef("pk"))
    unsettled = Q(declaration__in=Declaration.objects.filter(~Exists(live)))
    return _IN_FORCE & ~Q(state=Claim.State.WITHDRAWN) & (Q(state__in=AWAITING_APPRAISAL) | unsettled)


def open_failures() -> QuerySet[RunFailure]:
    """Each policy's last failure, unless a later run or a recalculation has got past it."""
    policy, run = OuterRef("declaration"), OuterRef("run")
    later_runs = SeasonRun.objects.filter(
        Q(plan=None) | Q(plan=OuterRef("declaration__plan")), pk__gt=run, job__state=Job.State.DONE
    )
    settled_since = Settlement.objects.filter(
        Q(computed_at__gt=OuterRef("run__job__started_at"))
        | Q(declaration_revision__gt=OuterRef("revision")),
        declaration=policy,
        is_live=True,
    )
    return RunFailure.objects.filter(
        ~Exists(RunFailure.objects.filter(declaration=policy, pk__gt=OuterRef("pk"))),
        ~Exists(later_runs),
        ~Exists(settled_since),
        declaration__state=Declaration.State.IN_FORCE,
    )

"""The season at a glance: the figures that its page, PDF and workbook share."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import Aggregate, BigIntegerField, Count, Q, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from claims.models import Claim, Settlement
from claims.notices.visits import overdue
from claims.settlements import backlog
from common.exact import ZERO, to_cents
from common.lookups import Among, Ids, ids_of
from ledger.reports.indemnities import indemnity_totals
from office.dashboard.breakdowns import Chart, Figure, chart, claims_by_state, indemnity_charts
from office.dashboard.premiums import LossRatio, has_known_premium, loss_ratio
from office.dashboard.scope import Scope
from policies.models import Declaration, InsuredParcel

_NOTHING = Decimal("0.00")


@dataclass(frozen=True)
class Season:
    scope: Scope
    as_of: datetime
    headlines: list[Figure]
    ratio: LossRatio
    outstanding: Chart
    claims: Chart
    indemnities: list[Chart]

    @property
    def charts(self) -> list[Chart]:
        return [self.outstanding, self.claims, *self.indemnities]


def season_of(scope: Scope) -> Season:
    money, by_state = _settlement_totals(scope) | indemnity_totals(scope.covers()), _claim_counts(scope)
    claims = sum(by_state.values(), Counter[str]())
    outstanding = _outstanding(scope, money, claims)
    policies = ids_of(Declaration.objects.in_force().filter(scope.covers("")))

    def settlements(label: str, name: str) -> Figure:
        return Figure(label, money[name], scope.list_url("claims_settlement", only=name))

    headlines = [
        Figure(
            _("Pólizas en vigor"),
            policies.size,
            scope.list_url("policies_declaration", "", state__exact="in_force"),
        ),
        Figure(
            _("Capital asegurado en producción"),
            insured_capital(policies),
            scope.list_url("policies_insuredparcel", declaration__state__exact="in_force"),
        ),
        settlements(_("Indemnizaciones calculadas"), "standing"),
        _booked(scope, _("Pagado"), money, "paid"),
        Figure(_("Coste pendiente estimado"), outstanding.total.value, "#outstanding"),
        Figure(
            _("Inspecciones fuera de plazo"), claims["overdue"], scope.list_url("claims_claim", overdue="yes")
        ),
        settlements(_("Pagos vencidos"), "overdue"),
    ]
    return Season(
        scope,
        timezone.now(),
        headlines,
        loss_ratio(policies, money["priced"]),
        outstanding,
        claims_by_state(scope, {state: counts["all"] for state, counts in by_state.items()}),
        indemnity_charts(scope),
    )


def insured_capital(policies: Ids) -> Decimal:
    """The database adds the quantities at each price, and nothing passes through a float."""
    parcels = InsuredParcel.objects.filter(Among("declaration", policies)).order_by()
    quantities = [_Hundredths(name) for name in ("insured_kg", "complementary_kg", "seedlings")]
    value = ZERO
    for price, *hundredths in parcels.values_list("price").annotate(*quantities):
        value += Fraction(price) * sum(int(quantity or 0) for quantity in hundredths) / 100
    return to_cents(value)


class _Hundredths(Aggregate):
    """The sum of a column with two decimals, in whole hundredths."""

    name, template, output_field = "Hundredths", "SUM(%(expressions)s) * 100", BigIntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        # It would add the decimals as floats.
        return self.as_sql(
            compiler, connection, template="SUM(CAST(ROUND(%(expressions)s * 100) AS integer))"
        )


def _settlement_totals(scope: Scope) -> dict[str, Any]:
    totals = Settlement.objects.filter(scope.covers()).aggregate(
        standing=Sum("net", filter=backlog.standing()),
        priced=Sum("net", filter=backlog.standing() & has_known_premium()),
        drafts=Sum("amount_due", filter=backlog.standing() & Q(state=Settlement.State.DRAFT)),
        overdue=Count("pk", filter=backlog.payment_overdue()),
    )
    return {name: _NOTHING if total is None else total for name, total in totals.items()}


def _booked(scope: Scope, label: str, money: dict[str, Any], name: str) -> Figure:
    return Figure(label, money[name], scope.list_url("ledger_entry", only=name))


def _claim_counts(scope: Scope) -> dict[str, Counter[str]]:
    """By state."""
    current = Q(declaration__state=Declaration.State.IN_FORCE) & ~Q(state=Claim.State.WITHDRAWN)
    conditions = {"all": None, "overdue": overdue(), "current": current, "unvalued": backlog.unvalued()}
    counts = {name: Count("pk", filter=condition) for name, condition in conditions.items()}
    rows: Any = Claim.objects.filter(scope.covers()).values("state").annotate(**counts).order_by()
    return {row["state"]: Counter({name: row[name] for name in counts}) for row in rows}


def _outstanding(scope: Scope, money: dict[str, Any], claims: dict[str, int]) -> Chart:
    """A claim not yet valued is taken to cost the mean of those that are. With none, that is unknown."""
    unvalued, valued = claims["unvalued"], claims["current"] - claims["unvalued"]
    estimate = None if unvalued else _NOTHING
    if valued:
        estimate = to_cents(Fraction(money["standing"]) * unvalued / valued)
    drafts = scope.list_url("claims_settlement", only="standing", state__exact="draft")
    figures = [
        _booked(scope, _("Aprobado, sin pagar"), money, "to_pay"),
        _booked(scope, _("Por recobrar"), money, "to_recover"),
        Figure(_("En borrador"), money["drafts"], drafts),
        Figure(
            _("Siniestros sin valorar (%(count)d)") % {"count": unvalued},
            estimate,
            scope.list_url("claims_claim", only="unvalued"),
        ),
    ]
    found = chart(_("Coste pendiente estimado"), figures, zero=_NOTHING)
    return found if estimate is not None else replace(found, total=replace(found.total, value=None))

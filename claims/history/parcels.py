"""Parcels' past seasons taken from our own policies, their paid receipts and their approved settlements."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext_noop

from claims.history.season_results import FROST_RISKS, Report, damage_pct, net_premium_lines
from claims.models import Settlement
from common.exact import ZERO, rounded, to_cents
from policies.models import Declaration, InsuredParcel, ParcelSeason, Receipt
from policies.services.parcel_history import whole_parcel
from tariffs.rulebook.tables.premiums import RateGroup
from tariffs.rulebook.vocabulary import Group, Guarantee, Risk

_HAIL_AND_EXCEPTIONAL = set(Risk) - FROST_RISKS - {Risk.OTHER_CLIMATE, Risk.DROUGHT}
_COPIED = (
    "crop",
    "variety",
    "variety_group",
    "age_years",
    "area_ha",
    "insured_kg",
    "complementary_kg",
    "ceiling_kg",
)


def collect_parcels(
    *,
    holder_ids: Collection[int],
    policies: Iterable[Declaration],
    approved: Mapping[int, Settlement],
    claimed: Collection[int],
    by: User | None,
) -> Counter[str]:
    """The caller holds the holders' locks. A parcel with a loss waits for a settlement that assesses it."""
    own = ParcelSeason.objects.filter(source__declaration__holder__in=holder_ids)
    stored = {season.source_id: season for season in own}
    counts: Counter[str] = Counter()
    for policy in policies:
        settlement = approved.get(policy.pk)
        reports = {report["id"]: report for report in settlement.parcels} if settlement else {}
        paid, premiums = _rain_indemnities(settlement, reports), _rain_premiums(policy)
        for parcel in policy.parcels.all():
            report = reports.get(str(parcel.number))
            if not (parcel.sigpac and parcel.insured_kg) or (parcel.pk in claimed and not report):
                continue
            values = _particulars(policy, parcel) | _harvest(report)
            values["rain_indemnity"] = to_cents(paid[str(parcel.number)])
            values["rain_premium"] = to_cents(max(ZERO, premiums[parcel.number]))
            season = stored.pop(parcel.pk, None) or ParcelSeason(source=parcel)
            if not season.pk or any(getattr(season, name) != value for name, value in values.items()):
                for name, value in values.items():
                    setattr(season, name, value)
                _signed(season, by).save()
                counts["parcels_stored"] += 1
    for season in stored.values():
        _signed(season, by).delete()
        counts["parcels_removed"] += 1
    return counts


def _signed(season: Any, by: User | None) -> Any:
    season._history_user, season._change_reason = by, gettext_noop("Recogida de nuestras pólizas")
    return season


def _particulars(policy: Declaration, parcel: InsuredParcel) -> dict[str, Any]:
    return {name: getattr(parcel, name) for name in _COPIED} | {
        "line": policy.plan.line,
        "harvest_year": policy.plan.harvest_year,
        "sigpac": whole_parcel(parcel.sigpac),
        "high_loss_type": policy.high_loss_type,
    }


def _harvest(report: Report | None) -> dict[str, Decimal | None]:
    if not report or not damage_pct(report, set(Risk)):
        return {"final_kg": None, "hail_loss_kg": Decimal(0), "frost_loss_kg": Decimal(0)}
    expected = Fraction(report["expected"])
    return {
        "final_kg": rounded(Fraction(report["final"]), 2),
        "hail_loss_kg": rounded(expected * damage_pct(report, _HAIL_AND_EXCEPTIONAL) / 100, 2),
        "frost_loss_kg": rounded(expected * damage_pct(report, FROST_RISKS) / 100, 2),
    }


def _rain_indemnities(settlement: Settlement | None, reports: Mapping[str, Report]) -> dict[str, Fraction]:
    """Grape 25ª: a farm's whole indemnity is shared by the value that each parcel lost to rain."""
    paid: dict[str, Fraction] = defaultdict(Fraction)
    lines = (
        [line for line in settlement.lines.all() if line.guarantee == Guarantee.PRODUCTION]
        if settlement
        else []
    )
    by_parcel = {line.unit: line for line in lines if line.group == Group.RAIN and not line.farm}
    for unit, line in by_parcel.items():
        paid[unit] += Fraction(line.net)
    for line in lines:
        lost = {
            share["parcel"]: Fraction(share["expected_eur"])
            * damage_pct(reports[share["parcel"]], {Risk.RAIN}, only_covered=True)
            for share in (line.farm["shares"] if line.farm else ())
            if share["parcel"] in reports and share["parcel"] not in by_parcel
        }
        if whole := sum(lost.values(), ZERO):
            for unit, value in lost.items():
                paid[unit] += Fraction(line.net) * value / whole
    return paid


def _rain_premiums(policy: Declaration) -> dict[int, Fraction]:
    premiums: dict[int, Fraction] = defaultdict(Fraction)
    for receipt in policy.receipts.all():
        if receipt.state == Receipt.State.PAID:
            for line, net in net_premium_lines(receipt):
                if line["group"] == RateGroup.RAIN:
                    premiums[int(line["parcel"])] += net
    return premiums

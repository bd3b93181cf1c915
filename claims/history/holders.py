"""Holders' records taken from our own policies, their paid receipts and their approved settlements."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from claims.history.parcels import collect_parcels
from claims.history.season_results import result_of
from claims.models import Claim, Damage, Settlement
from common.exact import ZERO, rounded, to_cents
from common.importing.batch import batches
from common.permissions import require_permission
from policies.models import Declaration, Holder, HolderSeason
from policies.models.seasons import Origin
from tariffs.models import Plan
from tariffs.rulebook.book import Rulebook
from tariffs.services.rulebooks import current_rulebook

COLLECT = "policies.import_history"
_HOLDERS_AT_ONCE = 100

SeasonKey = tuple[int, int, int]
"""Holder, line and harvest year."""


def collect_history(*, by: User | None) -> Counter[str]:
    """Safe to repeat; `by` is None from the command line. `describe` words the counts."""
    if by:
        require_permission(by, COLLECT)
    return sum((collect_holders(holder_ids=ids, by=by) for ids in holder_batches()), Counter())


def holder_batches() -> list[list[int]]:
    return list(batches(Holder.objects.order_by("pk").values_list("pk", flat=True), _HOLDERS_AT_ONCE))


def describe(counts: Counter[str]) -> list[str]:
    lines = {
        "created": _("Campañas nuevas: %(count)d"),
        "changed": _("Campañas actualizadas: %(count)d"),
        "unchanged": _("Campañas sin cambios: %(count)d"),
        "removed": _("Campañas retiradas, porque su póliza ya no está en vigor: %(count)d"),
        "parcels_stored": _("Campañas de parcelas nuevas o actualizadas: %(count)d"),
        "parcels_removed": _("Campañas de parcelas retiradas: %(count)d"),
        "kept": _("Campañas anotadas o cargadas, que se respetan: %(count)d"),
        "unpriced": _("Campañas con indemnización y sin prima conocida, que debe anotar: %(count)d"),
        "unsettled": _(
            "Campañas con siniestros sin liquidación aprobada, que deberá recoger de nuevo: %(count)d"
        ),
    }
    return [line % {"count": counts[name]} for name, line in lines.items() if counts[name]] or [
        _("No hay pólizas en vigor de las que recoger campañas.")
    ]


@transaction.atomic
def collect_holders(*, holder_ids: Sequence[int], by: User | None) -> Counter[str]:
    list(Holder.objects.select_for_update(no_key=True).filter(pk__in=holder_ids).order_by("pk"))
    seasons = HolderSeason.objects.select_for_update(no_key=True).filter(holder__in=holder_ids)
    stored = {(season.holder_id, season.line, season.harvest_year): season for season in seasons}
    numbered = Settlement.objects.filter(declaration__holder__in=holder_ids, number__isnull=False)
    # A correction holds the whole net, so the latest approval stands for all the earlier ones.
    in_order = numbered.defer("case").order_by("number").prefetch_related("lines")
    approved = {settlement.declaration_id: settlement for settlement in in_order}
    claimed, books = _claimed_parcels(holder_ids), cache(current_rulebook)
    by_season = _policies_by_season(holder_ids)
    everyone = [policy for policies in by_season.values() for policy in policies]
    counts = collect_parcels(
        holder_ids=holder_ids, policies=everyone, approved=approved, claimed=claimed, by=by
    )
    for key, policies in by_season.items():
        season = stored.pop(key, None) or HolderSeason(
            holder_id=key[0], line=key[1], harvest_year=key[2], origin=Origin.OWN
        )
        if season.origin != Origin.OWN:
            counts["kept"] += 1
            continue
        counts[_store(season, _money(policies, approved, books) | _particulars(policies, claimed), by)] += 1
        counts["unpriced"] += bool(
            (season.indemnity and not season.premium) or (season.frost_indemnity and not season.frost_premium)
        )
        counts["unsettled"] += any(
            parcel.pk in claimed
            for policy in policies
            if policy.pk not in approved
            for parcel in policy.parcels.all()
        )
    for season in stored.values():
        if season.origin == Origin.OWN:
            _sign(season, by)
            season.delete()
            counts["removed"] += 1
    return counts


def _policies_by_season(holder_ids: Sequence[int]) -> dict[SeasonKey, list[Declaration]]:
    # This year's harvest counts, because next year's is subscribed before this year ends.
    policies = Declaration.objects.in_force().filter(
        holder__in=holder_ids, plan__harvest_year__lte=timezone.localdate().year
    )
    grouped = defaultdict(list)
    for policy in policies.select_related("plan").prefetch_related("parcels", "receipts").order_by("pk"):
        grouped[policy.holder_id, policy.plan.line, policy.plan.harvest_year].append(policy)
    return grouped


def _claimed_parcels(holder_ids: Sequence[int]) -> set[int]:
    claims = Claim.objects.filter(declaration__holder__in=holder_ids).exclude(state=Claim.State.WITHDRAWN)
    appraised = Damage.objects.filter(claim__in=claims).values_list("parcel", flat=True)
    return {*claims.values_list("parcels", flat=True), *appraised}


def _money(
    policies: Sequence[Declaration], approved: dict[int, Settlement], books: Callable[[Plan], Rulebook]
) -> dict[str, Any]:
    results = [result_of(policy, books(policy.plan), approved.get(policy.pk)) for policy in policies]
    frost = [result for result in results if result.frost_covered]
    return {
        "premium": _if_all_known([result.premium for result in results]),
        "indemnity": to_cents(sum((result.indemnity for result in results), ZERO)),
        "frost_covered": bool(frost),
        "frost_premium": _if_all_known([result.frost_premium for result in frost]),
        "frost_indemnity": to_cents(sum((result.frost_indemnity for result in frost), ZERO)),
    }


def _if_all_known(premiums: Sequence[Fraction]) -> Decimal | None:
    return to_cents(sum(premiums, ZERO)) if premiums and min(premiums) > 0 else None


def _particulars(policies: Sequence[Declaration], claimed: set[int]) -> dict[str, Any]:
    parcels = [parcel for policy in policies for parcel in policy.parcels.all()]
    areas: dict[int, Fraction] = defaultdict(Fraction)
    for parcel in parcels:
        areas[parcel.province_id] += Fraction(parcel.area_ha)
    struck = sum((Fraction(parcel.area_ha) for parcel in parcels if parcel.pk in claimed), ZERO)
    return {
        "claimed_area_pct": rounded(struck and 100 * struck / sum(areas.values()), 6),
        "province_id": max(areas, key=areas.__getitem__, default=None),
        "bonus_pct": policies[0].bonus_pct,
        "high_loss_type": max(policy.high_loss_type or 0 for policy in policies) or None,
    }


def _store(season: HolderSeason, values: dict[str, Any], by: User | None) -> str:
    if season.pk and all(getattr(season, name) == value for name, value in values.items()):
        return "unchanged"
    outcome = "changed" if season.pk else "created"
    for name, value in values.items():
        setattr(season, name, value)
    _sign(season, by)
    season.save()
    return outcome


def _sign(season: Any, by: User | None) -> None:
    season._history_user, season._change_reason = by, gettext_noop("Recogida de nuestras pólizas")

"""From stored declarations and appraisals to cases, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any

from django.db.models import F, OuterRef, Subquery
from django.db.models.functions import Coalesce

from claims.cases.ceilings import fill_ceilings
from claims.cases.late_raises import drop_late_raises
from claims.cases.other_seasons import fill_from_other_seasons
from claims.cases.recintos import confirmed_penalties, lacks_recinto
from claims.models import Appraisal, Damage, Findings, InstallationDamage, NotifiedParcel
from claims.models.appraisals import figure_names
from common.json_values import to_json
from common.lookups import Among
from policies.models import Declaration, Installation, InsuredParcel
from tariffs.rulebook.book import Rulebook
from tariffs.services.rulebooks import current_rulebooks

CaseData = dict[str, Any]

_HOLDER = ("bonus_pct", "high_loss_type", "low_loss", "renewal")
_DECLARATION = ("module", "options", "cover_from", "contracted_on", "complementary_from")
_FINDINGS = figure_names(Findings)
_PARCEL = (
    *("province", "comarca", "municipality", "zone", "crop", "variety", "variety_group", "extra_early"),
    *("destination", "training", "irrigated", "bagged", "under_net", "gibberellic", "area_ha", "insured_kg"),
    *("seedlings", "price", "complementary_kg", "previous_insured_kg", "ceiling_kg", "cover_until"),
    *("high_loss_type", "rain_cap_pct", "previous_module"),
)
# A case says «no SIGPAC reference» of a parcel, and «replacement value» of an installation.
_APPRAISAL = [name for name in figure_names(Appraisal) if name != "sigpac_wrong"]
_INSTALLATION_DAMAGE = [name for name in figure_names(InstallationDamage) if name != "replacement_value"]
_DAMAGE = figure_names(Damage)
_INSTALLATION = ("kind", "capital", "age_years", "certified")
_LOSS = {"risk": F("claim__risk"), "date": F("claim__occurred_on"), "notified_on": F("claim__notified_on")}
_DAMAGE_WITH_LOSS = (*_LOSS, *_DAMAGE)
_OWN_NOTICE = NotifiedParcel.objects.filter(claim=OuterRef("claim"), parcel=OuterRef("parcel")).values(
    "notified_on"
)
_CROP_LOSS = _LOSS | {"notified_on": Coalesce(Subquery(_OWN_NOTICE), "claim__notified_on")}

# Elsewhere a zero is the default, and leaving it out keeps stored cases short.
_ZERO_IS_A_VALUE = {
    "pct",
    "insured_kg",
    "seedlings",
    "expected_kg",
    "premium_paid",
    "age_years",
    "cover_age_months",
}


def cases_of(declaration_ids: Collection[int], book: Rulebook | None = None) -> dict[int, CaseData]:
    """Each declaration as the JSON data that `simulate` reads, by its id.

    Some facts are given only where the plan's rows read them: the published ones, or those of `book`.
    """
    parcels = _parcels(declaration_ids)
    findings = Findings.objects.filter(Among("declaration", declaration_ids)).values(
        "declaration", *_FINDINGS
    )
    findings_of = {row["declaration"]: _data(row, _FINDINGS) for row in findings}
    declarations = Declaration.objects.filter(Among("pk", declaration_ids))
    cases = {
        row["pk"]: {
            "id": row["number"],
            "plan": row["plan__code"],
            **_data(row, _DECLARATION),
            "holder": _data(row, _HOLDER),
            "findings": findings_of.get(row["pk"], {}),
            "parcels": parcels[row["pk"]],
        }
        for row in declarations.values("pk", "number", "plan__code", *_DECLARATION, *_HOLDER)
    }
    books = {book.plan: book} if book else current_rulebooks({case["plan"] for case in cases.values()})
    fill_from_other_seasons(cases, books)
    drop_late_raises(cases)
    fill_ceilings(cases, books)
    return cases


def case_of(declaration: Declaration) -> CaseData:
    return cases_of([declaration.pk])[declaration.pk]


def _parcels(ids: Collection[int]) -> dict[int, list[CaseData]]:
    insured = InsuredParcel.objects.filter(Among("declaration", ids))
    rows = list(insured.values("pk", "declaration", "number", "sigpac", *_PARCEL))
    # By their own ids: through a join, PostgreSQL would read the whole of each table for every batch.
    of_these = Among("parcel", (row["pk"] for row in rows))
    appraised = Appraisal.objects.filter(of_these).order_by().values("parcel", "sigpac_wrong", *_APPRAISAL)
    appraisals: dict[int, Mapping[str, Any]] = {row["parcel"]: row for row in appraised}
    damages = defaultdict(list)
    for damage in Damage.objects.filter(of_these).order_by("pk").values("parcel", *_DAMAGE, **_CROP_LOSS):
        damages[damage["parcel"]].append(_data(damage, _DAMAGE_WITH_LOSS))
    installations = _installations(of_these)
    penalised = {pk for pk, appraisal in appraisals.items() if appraisal["sigpac_wrong"]}
    penalised |= confirmed_penalties(
        row for row in rows if lacks_recinto(row["sigpac"]) and row["pk"] not in penalised
    )

    parcels = defaultdict(list)
    for row in rows:
        appraisal = appraisals.get(row["pk"], {})
        more = {
            "sigpac_missing": not row["sigpac"] or row["pk"] in penalised,
            "damages": damages[row["pk"]],
            "installations": installations[row["pk"]],
        }
        parcels[row["declaration"]].append(
            {
                "id": str(row["number"]),
                **_data(row, _PARCEL),
                **_data(appraisal, _APPRAISAL),
                **_data(more, more),
            }
        )
    return parcels


def _installations(of_parcels: Among) -> dict[int, list[CaseData]]:
    insured = Installation.objects.filter(of_parcels)
    rows = list(insured.values("pk", "parcel", "parcel__number", "number", *_INSTALLATION))
    damaged = InstallationDamage.objects.filter(Among("installation", (row["pk"] for row in rows)))
    in_order = damaged.order_by("claim__occurred_on", "pk")
    damages = defaultdict(list)
    for damage in in_order.values("installation", "replacement_value", *_INSTALLATION_DAMAGE, **_LOSS):
        damages[damage["installation"]].append(damage)

    installations = defaultdict(list)
    for row in rows:
        appraised = damages[row["pk"]]
        losses = [_data(damage, (*_LOSS, *_INSTALLATION_DAMAGE)) for damage in appraised]
        more = {
            # The latest appraisal's; it is read only where there is a damage.
            "replacement_value": appraised[-1]["replacement_value"] if appraised else row["capital"],
            "damage": losses[0] if losses else None,
            "later_damages": losses[1:],
        }
        installations[row["parcel"]].append(
            {
                "id": f"{row['parcel__number']}-{row['number']}",
                **_data(row, _INSTALLATION),
                **_data(more, more),
            }
        )
    return installations


def _data(row: Mapping[str, Any], names: Collection[str]) -> CaseData:
    return {
        name: to_json(value)
        for name in names
        if (value := row.get(name)) or (name in _ZERO_IS_A_VALUE and value == 0)
    }

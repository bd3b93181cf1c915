"""Starting next year's draft from a policy in force."""

from dateutil.relativedelta import relativedelta
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _
from simple_history.utils import bulk_create_with_history

from common.problems import Refused
from policies.models import Declaration, Installation, InsuredParcel
from policies.services.edits import apply_history
from policies.services.locks import locked_declaration
from policies.services.numbers import proposed_number
from policies.situations import declaration_situation, parcel_situation, rows_reading
from policies.underwriting.proposal import Objection, objection
from tariffs.models import Plan
from tariffs.services.rulebooks import current_rulebook, current_versions

_SAME_COVER = ("holder_id", "collective_id", "module", "options", "priority_holder")
_SAME_PARCEL = (
    *("number", "sigpac", "province_id", "comarca", "municipality", "zone", "altitude_m", "area_ha"),
    *("crop", "variety", "variety_group", "extra_early", "destination", "training", "price_class"),
    *("trees", "has_pollinators", "hives", "measures", "irrigated", "bagged", "under_net"),
    *("insured_kg", "seedlings", "price"),
)
_SAME_INSTALLATION = ("number", "kind", "capital", "units", "certified", "certified_on")


@transaction.atomic
def renew_declaration(*, declaration: Declaration, by: User) -> Declaration:
    """A draft in the line's next plan. What no longer fits that plan is kept, and shows as objections."""
    if not by.has_perms(["policies.add_declaration", "policies.add_insuredparcel"]):
        raise PermissionDenied
    old = locked_declaration(declaration.pk)
    if old.state != Declaration.State.IN_FORCE:
        raise Refused(_("Solo se renueva una póliza en vigor, y %(policy)s no lo está.") % {"policy": old})
    if renewal := Declaration.objects.filter(renews=old).first():
        raise Refused(_("La póliza %(old)s ya se ha renovado con %(new)s.") % {"old": old, "new": renewal})
    plan = _next_plan(old.plan)
    draft = Declaration(number=proposed_number(plan), plan=plan, renews=old, **_values(old, _SAME_COVER))
    years = plan.harvest_year - old.plan.harvest_year
    draft.renewal = years == 1
    draft._history_user = by  # type: ignore[attr-defined]
    draft.save()
    _copy_goods(old, draft, years=years, by=by)
    apply_history(declaration=draft, by=by)
    return draft


def seedling_notices(declaration: Declaration) -> list[Objection]:
    """A renewal copies seedlings as they were, though they may by now be old enough to bear."""
    if not declaration.renews_id:
        return []
    cover = declaration_situation(current_rulebook(declaration.plan), declaration)
    message = _("Se ha renovado como plantones. Desde los %(age)d años, si ya produce, declare sus kilos.")
    notices = []
    for parcel in declaration.parcels.exclude(seedlings=None):
        row = parcel_situation(cover, parcel).search("entry_ages")
        if row and (parcel.age_years is None or parcel.age_years >= row["least_age"]):
            words = message % {"age": row["least_age"]}
            notices.append(objection(words, row, parcel=parcel.number, field="seedlings", blocks=False))
    return notices


def _next_plan(plan: Plan) -> Plan:
    """Locked, so that two renewals are not given one number."""
    later = Plan.objects.filter(line=plan.line, harvest_year__gt=plan.harvest_year, pk__in=current_versions())
    if following := later.select_for_update(no_key=True).order_by("harvest_year", "code").first():
        return following
    message = _(
        "No hay ningún plan publicado posterior a «%(plan)s». "
        "En Planes, quien lleve las tarifas puede trasladarlo a la nueva cosecha y publicarlo."
    )
    raise Refused(message % {"plan": plan})


def _copy_goods(old: Declaration, draft: Declaration, *, years: int, by: User) -> None:
    parcels = [_aged(parcel, draft, years) for parcel in old.parcels.all()]
    if years == 1 and rows_reading(current_rulebook(draft.plan), "previous_module"):
        for parcel in parcels:
            parcel.previous_module = old.module
    stored = bulk_create_with_history(parcels, InsuredParcel, default_user=by)
    by_number = {parcel.number: parcel for parcel in stored}
    installations = [
        Installation(
            parcel=by_number[item.parcel.number],
            age_years=item.age_years + years,
            **_values(item, _SAME_INSTALLATION),
        )
        for item in Installation.objects.filter(parcel__declaration=old).select_related("parcel")
    ]
    bulk_create_with_history(installations, Installation, default_user=by)


def _aged(parcel: InsuredParcel, draft: Declaration, years: int) -> InsuredParcel:
    copy = InsuredParcel(declaration=draft, **_values(parcel, _SAME_PARCEL))
    if parcel.age_years is not None:
        copy.age_years = parcel.age_years + years
    if parcel.cover_until:
        copy.cover_until = parcel.cover_until + relativedelta(years=years)
    # These kilos bring cover forward, so they must really be those of the season before.
    if parcel.insured_kg is not None and years == 1:
        copy.previous_insured_kg = parcel.insured_kg + parcel.complementary_kg
    return copy


def _values(record: object, names: tuple[str, ...]) -> dict[str, object]:
    return {name: getattr(record, name) for name in names}

"""From a holder's record to a declaration's bonus, high-loss type, low-loss status and renewal."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from common.exact import rounded
from common.permissions import require_permission
from common.problems import Refused
from policies.models import Declaration, HolderSeason
from policies.services.locks import locked_declaration
from policies.underwriting.standing.assessment import Standing, assess
from policies.underwriting.standing.record import Record, Result, Season
from tariffs.rulebook.mix import production_mix
from tariffs.rulebook.situation import Situation
from tariffs.services.rulebooks import current_rulebook


def standing_of(declaration: Declaration) -> Standing:
    plan, book = declaration.plan, current_rulebook(declaration.plan)
    stored = declaration.holder.seasons.filter(line=plan.line, harvest_year__lt=plan.harvest_year)
    record = Record(plan.harvest_year, [_season(season) for season in stored.order_by("-harvest_year")])
    producing = declaration.parcels.filter(insured_kg__gt=0).values_list("crop", "insured_kg", "price")
    values = [(crop, Fraction(kilos or 0) * Fraction(price)) for crop, kilos, price in producing]
    standing = assess(Situation(book, None, **production_mix(book, values)), record)
    if record.seasons and (missing := uncollected_years(declaration)):
        message = _("faltan en el histórico nuestras pólizas de la cosecha %(years)s. Recójalas primero.")
        reason = message % {"years": ", ".join(map(str, missing))}
        return Standing(undecided=dict.fromkeys(standing.steps, reason))
    return standing


def uncollected_years(declaration: Declaration) -> list[int]:
    """Earlier harvests that the holder insured with us in this line, and that the record lacks."""
    plan, holder = declaration.plan, declaration.holder
    own = holder.declarations.filter(
        state=Declaration.State.IN_FORCE, plan__line=plan.line, plan__harvest_year__lt=plan.harvest_year
    )
    recorded = holder.seasons.filter(line=plan.line).values_list("harvest_year", flat=True)
    return sorted(set(own.values_list("plan__harvest_year", flat=True)) - set(recorded))


def differences(declaration: Declaration, standing: Standing) -> dict[str, Any]:
    """The record's figures that the declaration does not hold, as it would store them."""
    figures = {
        name: rounded(value, 2) if isinstance(value, Fraction) else value
        for name, value in standing.figures.items()
    }
    return {name: value for name, value in figures.items() if value != getattr(declaration, name)}


@transaction.atomic
def apply_standing(*, declaration: Declaration, by: User) -> Standing:
    """Write on a draft what the record decides. Whatever it does not decide stays as it was typed."""
    require_permission(by, "policies.change_declaration")
    locked = locked_declaration(declaration.pk)
    if locked.state != Declaration.State.DRAFT:
        raise Refused(
            _("El histórico solo se aplica a un borrador, y %(policy)s ya no lo es.") % {"policy": locked}
        )
    standing = standing_of(locked)
    if changes := differences(locked, standing):
        stamp = {"_history_user": by, "_change_reason": gettext_noop("Según el histórico del asegurado")}
        for name, value in (changes | stamp).items():
            setattr(locked, name, value)
        locked.save(update_fields=list(changes))
        declaration.refresh_from_db(fields=[*changes, "revision"])
    return standing


def _season(stored: HolderSeason) -> Season:
    year = stored.harvest_year
    frost = Result(year, _exact(stored.frost_premium), Fraction(stored.frost_indemnity))
    return Season(
        year=year,
        whole=Result(year, _exact(stored.premium), Fraction(stored.indemnity)),
        frost=frost if stored.frost_covered else None,
        bonus_pct=_exact(stored.bonus_pct),
        high_loss_type=stored.high_loss_type,
        claimed_area_pct=Fraction(stored.claimed_area_pct),
        province=stored.province_id,
    )


def _exact(value: Decimal | None) -> Fraction | None:
    return None if value is None else Fraction(value)

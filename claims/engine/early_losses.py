"""Before fruit set or thinning ends, the crop is taken to be no larger than its yield ceiling."""

from datetime import date

from claims.engine.assessed import AssessedDamage, AssessedParcel
from claims.engine.cover import Insured
from claims.engine.rationals import ZERO
from claims.engine.situations import date_of
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import step


def restate_early_losses(parcel: AssessedParcel) -> None:
    """Complementary kilos raise the ceiling for the damages that they cover, and for no other."""
    ceiling = parcel.declared.ceiling_kg
    if ceiling is None or parcel.expected <= ceiling or not (rule := parcel.situation.search("early_losses")):
        return
    production = [damage for damage in parcel.damages if damage.in_production and damage.appraised_pct]
    early = _early(production, parcel, rule)
    raised = min(ceiling + parcel.declared.complementary_kg, parcel.expected)
    ceilings = {
        damage: raised if damage.verdict.insured is Insured.WITH_COMPLEMENTARY else ceiling
        for damage in early
        if damage.verdict.covered
    }
    if not ceilings:
        return
    highest = max(ceilings.values())
    lost = sum((damage.appraised_pct for damage in early), ZERO) / 100
    # What the early losses left is really on the trees, even where it is more than the ceiling.
    left = parcel.expected * (1 - lost)
    expected = max(highest, left)
    parcel.unshown_pct = 100 * (1 - left / expected)
    for damage in production:
        before, own = damage.appraised_pct, ceilings.get(damage, highest)
        if damage in early:
            damage.appraised_pct *= (1 - left / max(own, left)) / lost
            parcel.unshown_pct -= damage.appraised_pct
        else:
            # A later loss keeps its kilos.
            damage.appraised_pct *= parcel.expected / expected
        if own < parcel.expected:
            steps = damage.verdict.steps
            # An uncovered damage keeps its reason as its last step.
            steps.insert(
                len(steps) if damage.verdict.covered else -1,
                step("restated", rule, damage.appraised_pct, damage_pct=before, ceiling_kg=own),
            )
    if highest > ceiling:
        kilos = {"ceiling_kg": ceiling, "complementary_kg": parcel.declared.complementary_kg}
        parcel.steps.append(step("raised_ceiling", rule, sum(kilos.values(), ZERO), **kilos))
    if expected < parcel.expected:
        parcel.steps.append(step("yield_ceiling", rule, expected, expected_kg=parcel.expected))
        parcel.expected = expected


def _early(damages: list[AssessedDamage], parcel: AssessedParcel, rule: Row) -> list[AssessedDamage]:
    """A covered loss that is always early shows that the early season lasted at least to its day."""
    always = rule["always"] or ()
    days = [date_of(parcel.situation, stage) or date.min for stage in rule["until"]]
    days += [each.declared.date for each in damages if each.declared.risk in always and each.verdict.covered]
    until = max(days, default=date.min)
    return [each for each in damages if each.declared.date <= until or each.declared.risk in always]

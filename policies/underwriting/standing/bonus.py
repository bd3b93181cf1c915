"""The bonus or surcharge (fruit and grape 14ª)."""

from fractions import Fraction

from common.exact import ZERO
from common.problems import Refused
from common.translation import gettext as _
from policies.underwriting.standing.record import OnDemand, Record, Season, explained_ratio
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.standing import Correction, Span


def bonus_pct(book: Rulebook, record: Record, steps: list[Step]) -> Fraction:
    if not (span := book["record_spans"].entries.get(Span.BONUS)):
        return ZERO
    seasons, latest = record.within(span), record.seasons[0]
    lapse, paid_plans = record.year - latest.year, sum(season.whole.indemnity > 0 for season in seasons)
    steps.append(
        step("plans", span, plans=len(seasons), span=span["plans"], paid=paid_plans, year=latest.year)
    )
    facts = OnDemand(
        {
            "plans": len(seasons),
            "paid_plans": paid_plans,
            "lapse": lapse,
            "last_claimed_pct": latest.claimed_area_pct if lapse == 1 else ZERO,
            "last_paid": lapse == 1 and latest.whole.indemnity > 0,
        },
        previous_pct=lambda: _previous_pct(latest, span, steps),
        ratio_pct=lambda: explained_ratio("ratio", [season.whole for season in seasons], span, steps),
        last_ratio_pct=lambda: explained_ratio("last_ratio", [latest.whole], span, steps),
    )
    if row := book["bonus_cases"].search(facts):
        steps.append(
            step("measure_kept" if "last_ratio_pct" in row.when else "measure_apart", row, row["pct"])
        )
    else:
        row = book["bonus_by_measure" if book["bonus_by_measure"].rows else "bonus_by_years"].find(facts)
        steps.append(step("measure", row, row["pct"]))
    return _corrected(book, facts, row["pct"], steps)


def _previous_pct(latest: Season, source: Row, steps: list[Step]) -> Fraction:
    if latest.bonus_pct is None:
        message = _("falta la medida aplicada en la cosecha %(year)d. Anótela, con un 0 si no la hubo.")
        raise Refused(message % {"year": latest.year})
    steps.append(step("previous_measure", source, latest.bonus_pct, year=latest.year))
    return latest.bonus_pct


def _corrected(book: Rulebook, facts: OnDemand, measure: Fraction, steps: list[Step]) -> Fraction:
    for correction in Correction:
        if row := book["bonus_corrections"].search(facts, {"correction": correction, "measure_pct": measure}):
            added = row["added_pct"] or ZERO
            measure = (measure if row["becomes_pct"] is None else row["becomes_pct"]) + added
            steps.append(
                step(correction.value, row, measure, points=added, area_pct=facts["last_claimed_pct"])
            )
    return measure

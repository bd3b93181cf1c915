"""High-loss type and low-loss status, from the results of frost and fruit set (fruit 15ª)."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import takewhile

from common.problems import Refused
from common.translation import gettext as _
from policies.underwriting.standing.record import OnDemand, Record, Result, Season, explained_ratio, ratio_pct
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.standing import Span


def high_loss_type(book: Rulebook, record: Record, steps: list[Step]) -> int | None:
    if not (span := book["record_spans"].entries.get(Span.FROST)):
        return None
    row = (_move if record.seasons[0].high_loss_type else _entry)(book, record, span, steps)
    if row and row["type"]:
        steps.append(step("high_loss", row, Fraction(row["type"])))
        return int(row["type"])
    steps.append(step("no_high_loss", row or span))
    return None


def _entry(book: Rulebook, record: Record, span: Row, steps: list[Step]) -> Row | None:
    """For one who was high-loss before, only the plans since then are counted; the ratio takes them all."""
    recent = record.within(span)
    former = any(season.high_loss_type for season in record.seasons)
    since = list(takewhile(lambda season: not season.high_loss_type, recent))
    plans = len(_results(since))
    steps.append(
        step("plans_since_leaving" if former else "frost_plans", span, plans=plans, span=span["plans"])
    )

    def loss_plans() -> int:
        losses = [season for season in _losses(book, since) if not _is_excused(book, season, steps)]
        return _counted(losses, span, steps)

    facts = OnDemand(
        {"former": former, "plans": plans},
        loss_plans=loss_plans,
        ratio_pct=lambda: explained_ratio("frost_ratio", _results(recent), span, steps),
    )
    return book["high_loss_entry"].search(facts)


def _move(book: Rulebook, record: Record, span: Row, steps: list[Step]) -> Row:
    previous = record.seasons[0].high_loss_type
    since = list(takewhile(lambda season: season.high_loss_type, record.within(span)))
    results = _results(since)
    steps.append(step("plans_since_entering", span, type=previous, plans=len(results), span=span["plans"]))
    facts = OnDemand(
        {"previous_type": previous, "plans": len(results)},
        loss_plans=lambda: _counted(_losses(book, since), span, steps),
        ratio_pct=lambda: explained_ratio("frost_ratio", results, span, steps),
    )
    return book["high_loss_moves"].find(facts)


def is_low_loss(farm: Situation, record: Record, steps: list[Step]) -> bool:
    """`farm` has the declaration's production mix, and whether the holder has a bonus."""
    criteria, span = farm.book["low_loss_criteria"], farm.book["record_spans"].entries.get(Span.FROST)
    if not span or not criteria.rows:
        return False
    results = _results(record.within(span))
    kind = farm["farm_type"] if farm["insured_value"] else None
    known = {"has_bonus": farm["has_bonus"], "plans": len(results), "insured_value": farm["insured_value"]}
    if farm["has_bonus"]:
        steps.append(step("frost_plans", span, plans=len(results), span=span["plans"]))
        if kind:
            steps.append(step("farm", span, type=kind, insured_eur=farm["insured_value"]))
    facts = OnDemand(
        known | {"farm_type": kind}, ratio_pct=lambda: explained_ratio("frost_ratio", results, span, steps)
    )
    row = criteria.search(facts)
    refusal = "no_low_loss" if farm["has_bonus"] else "no_low_loss_without_bonus"
    steps.append(step("low_loss" if row else refusal, row or criteria.rows[0]))
    return row is not None


def _results(seasons: Sequence[Season]) -> list[Result]:
    return [season.frost for season in seasons if season.frost]


def _losses(book: Rulebook, seasons: Sequence[Season]) -> list[Season]:
    return [
        season
        for season in seasons
        if season.frost and book["loss_seasons"].search({"ratio_pct": ratio_pct([season.frost])})
    ]


def _counted(losses: Sequence[Season], source: Row, steps: list[Step]) -> int:
    steps.append(step("loss_plans", source, Fraction(len(losses))))
    return len(losses)


def _is_excused(book: Rulebook, season: Season, steps: list[Step]) -> bool:
    table = book["excused_seasons"]
    if row := table.search({"harvest_year": season.year, "province": season.province}):
        steps.append(step("excused", row, year=season.year))
    elif season.province is None and season.year in table.branches:
        message = _("falta la provincia de la cosecha %(year)d, cuyo siniestro no se cuenta en algunas.")
        raise Refused(message % {"year": season.year})
    return row is not None

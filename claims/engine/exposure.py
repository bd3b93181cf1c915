"""What a plan's tables say of one risk on one day, whatever the policy's own dates."""

from datetime import date, timedelta
from typing import Any

from msgspec import Struct, field

from claims.engine.rationals import ZERO, Fraction
from claims.engine.situations import clause, date_of
from common.problems import Refused
from common.translation import gettext as _
from tariffs.rulebook.memo import remembered
from tariffs.rulebook.periods import last_day_of_cover
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import Stage, stages_of
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.cover import EndOfCover
from tariffs.rulebook.vocabulary import Guarantee, Lateness, Procedure, Risk


class Uncovered(Exception):
    def __init__(self, rule: str, source: Row, **inputs: Any) -> None:
        self.reason = step(rule, source, **inputs)


class Exposure(Struct):
    """Shared between parcels. A calculation rests on its rows only once it uses them."""

    risk: Risk
    """The risk it is settled as, which may not be the one declared."""
    guarantee: Guarantee
    day: date
    with_quality: bool = True
    waives_structural: bool = False
    steps: list[Step] = field(default_factory=list)
    reason: Step | None = None
    """Why the loss is not covered, where the tables alone decide it."""
    season_ends: date | None = None
    """For production: the day to which notice runs."""
    start_exception: Row | None = None
    stage: Stage | None = None
    floor: Row | None = None
    floor_pct: Fraction = ZERO
    cap: Row | None = None

    @property
    def facts(self) -> dict[str, Any]:
        return {"risk": self.risk, "guarantee": self.guarantee, "loss_date": self.day}


@remembered
def exposure_to(
    situation: Situation, risk: Risk, guarantee: Guarantee, day: date, exclusion: str | None
) -> Exposure:
    exposure = Exposure(risk, guarantee, day)
    try:
        _check_risk(exposure, situation)
        if exclusion is not None:
            _refuse_excluded(exclusion, risk, situation)
        if guarantee is Guarantee.PRODUCTION:
            _check_season(exposure, situation)
    except Uncovered as uncovered:
        exposure.reason = uncovered.reason
    else:
        _place_in_module(exposure, situation)
    return exposure


@remembered
def notice_due(
    situation: Situation, lateness: Lateness, risk: Risk, guarantee: Guarantee, day: date, last_day: date
) -> tuple[date, Row | None]:
    """The last day for notice of a loss on `day`, under a cover that runs to `last_day`."""
    facts = {"risk": risk, "guarantee": guarantee, "days_of_cover_left": (last_day - day).days}
    if (row := situation.search("notice_limits", lateness=lateness, **facts)) is None:
        return date.max, None
    limits = [row["last_day"] or date.max]
    for since, days in ((day, row["days_after_loss"]), (last_day, row["days_after_cover"])):
        if days is not None:
            limits.append(since + timedelta(days))
    return min(limits), row


def _check_risk(exposure: Exposure, situation: Situation) -> None:
    if exposure.guarantee is Guarantee.PRODUCTION and situation["seedlings"]:
        raise Uncovered("seedlings_have_no_production", clause(situation, Procedure.INSURABLE_GOODS))
    row = situation.find("risks", **exposure.facts)
    exposure.with_quality = row["quality"] is not False
    exposure.waives_structural = bool(row["waives_structural"])
    if not row["covered"]:
        rule = "not_insured_before" if "previous_module" in row.when else "risk_not_covered"
        raise Uncovered(rule, row, risk=exposure.risk)
    if row["treated_as"]:
        exposure.steps.append(step("treated_as", row, risk=row["treated_as"]))
        exposure.risk = row["treated_as"]


def _refuse_excluded(exclusion: str, declared: Risk, situation: Situation) -> None:
    if row := situation.search("exclusions", exclusion=exclusion, risk=declared):
        raise Uncovered("excluded", row, reason=row["reason"])
    message = _("la exclusión «%(code)s» no existe para este riesgo y cultivo; hay: %(codes)s")
    codes = ", ".join(
        code
        for code in situation.book["exclusions"].branches
        if situation.search("exclusions", exclusion=code, risk=declared)
    )
    raise Refused(message % {"code": exclusion, "codes": codes})


def _check_season(exposure: Exposure, situation: Situation) -> None:
    """Production runs from the annex's stage or date to the annex's end."""
    day, period = exposure.day, situation.find("periods", **exposure.facts)
    starts = date_of(situation, period["starts"])
    if starts and day < starts and period["before_start"]:
        exposure.steps.append(step("early_treated_as", period, risk=period["before_start"], starts_on=starts))
        exposure.risk = period["before_start"]
        period = situation.find("periods", **exposure.facts)
        starts = date_of(situation, period["starts"])
    if period["quality_from"] and day < period["quality_from"]:
        exposure.with_quality = False
    if starts and day < starts:
        raise Uncovered("before_start", period, starts_on=starts)
    last_day, season = last_day_of_cover(situation)
    own_end = date_of(situation, period["ends"])
    for end, source in ((own_end, period), (last_day, season)):
        if end and day > end:
            raise Uncovered("after_end", source, ends_on=end)
    # Notice runs to the end that the holder chose, even for a risk whose own cover ends sooner.
    is_chosen = EndOfCover.CHOSEN in season["ends"]
    exposure.season_ends = last_day if is_chosen else min(last_day, own_end or last_day)


def _place_in_module(exposure: Exposure, situation: Situation) -> None:
    book, facts = situation.book, exposure.facts
    exposure.start_exception = book["start_exceptions"].search(situation, facts)
    for stage in stages_of(situation):
        if stage.guarantee is exposure.guarantee and exposure.risk in stage.risks:
            exposure.stage = stage
            exposure.floor = book["floors"].find(situation, facts | {"stage": stage.name})
            exposure.floor_pct = Fraction(exposure.floor["pct"])
            if exposure.guarantee is Guarantee.PRODUCTION:
                exposure.cap = book["caps"].search(situation, facts)
            return

"""Is a damage covered? Its risk, its dates, its module and its notice decide."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import StrEnum
from typing import Any

from dateutil.relativedelta import relativedelta

from claims.engine.case import Case, Loss, Parcel
from claims.engine.situations import clause, earliest_date, loss_situation
from common.problems import Refused
from common.translation import gettext as _
from tariffs.rulebook.periods import last_day_of_cover
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import Stage, stages_of
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.cover import EndOfCover
from tariffs.rulebook.vocabulary import GrowthStage, Guarantee, Lateness, Parameter, Procedure, Risk


class Insured(StrEnum):
    """Which insured kilos a damage is paid on."""

    PRINCIPAL = "principal"
    WITH_COMPLEMENTARY = "with_complementary"
    BACKDATED = "backdated"


@dataclass(slots=True)
class Verdict:
    risk: Risk
    """The risk it is settled as, which may not be the one declared."""
    covered: bool = False
    stage: Stage | None = None
    insured: Insured = Insured.PRINCIPAL
    with_quality: bool = True
    waives_structural: bool = False
    steps: list[Step] = field(default_factory=list)


class _Uncovered(Exception):
    def __init__(self, rule: str, source: Row, **inputs: Any) -> None:
        self.reason = step(rule, source, **inputs)


class ParcelCover:
    """The cover of one parcel and its installations."""

    def __init__(self, case: Case, parcel: Parcel, situation: Situation) -> None:
        self.case = case
        self.parcel = parcel
        self.situation = situation
        self.stages = stages_of(situation)

    def judge(self, loss: Loss, guarantee: Guarantee) -> Verdict:
        """A damage that is not covered keeps its reason as its last step."""
        verdict = Verdict(loss.risk)
        situation = loss_situation(self.situation, loss, guarantee)
        try:
            self._check_risk(verdict, situation)
            if loss.exclusion is not None:
                self._check_exclusion(loss.exclusion, situation.given(risk=loss.risk))
            if guarantee is Guarantee.PRODUCTION:
                last_day = self._check_season(loss.date, verdict, situation)
            else:
                last_day = self._check_year(loss.date, situation)
            self._check_effect(loss.date, verdict, situation)
            if guarantee is not Guarantee.INSTALLATIONS:
                verdict.stage = self._stage_for(verdict.risk, guarantee)
                self._add_complementary(loss.date, verdict, situation)
            self._check_notice(loss, last_day, verdict, situation)
        except _Uncovered as uncovered:
            verdict.steps.append(uncovered.reason)
        else:
            verdict.covered = True
        return verdict

    def date_of(self, moment: date | GrowthStage | None) -> date | None:
        """A growth stage with no date on record sets no limit."""
        if not isinstance(moment, GrowthStage):
            return moment
        recorded = self.parcel.stages.get(moment)
        return recorded and max(recorded, earliest_date(self.situation, moment) or recorded)

    def _check_risk(self, verdict: Verdict, situation: Situation) -> None:
        if self.parcel.has_seedlings and situation["guarantee"] is Guarantee.PRODUCTION:
            raise _Uncovered("seedlings_have_no_production", clause(situation, Procedure.INSURABLE_GOODS))
        row = situation.find("risks")
        verdict.with_quality = row["quality"] is not False
        verdict.waives_structural = bool(row["waives_structural"])
        if not row["covered"]:
            raise _Uncovered("risk_not_covered", row, risk=verdict.risk)
        if row["treated_as"]:
            verdict.steps.append(step("treated_as", row, risk=row["treated_as"]))
            verdict.risk = situation["risk"] = row["treated_as"]

    def _check_exclusion(self, exclusion: str, situation: Situation) -> None:
        if row := situation.search("exclusions", exclusion=exclusion):
            raise _Uncovered("excluded", row, reason=row["reason"])
        message = _("la exclusión «%(code)s» no existe para este riesgo y cultivo; hay: %(codes)s")
        codes = ", ".join(
            code
            for code in situation.book["exclusions"].branches
            if situation.search("exclusions", exclusion=code)
        )
        raise Refused(message % {"code": exclusion, "codes": codes})

    def _check_season(self, day: date, verdict: Verdict, situation: Situation) -> date:
        """Production runs from the annex's stage or date to harvest or the annex's end."""
        period = situation.find("periods")
        starts = self.date_of(period["starts"])
        if starts and day < starts and period["before_start"]:
            verdict.steps.append(
                step("early_treated_as", period, risk=period["before_start"], starts_on=starts)
            )
            verdict.risk = situation["risk"] = period["before_start"]
            period = situation.find("periods")
            starts = self.date_of(period["starts"])
        if period["quality_from"] and day < period["quality_from"]:
            verdict.with_quality = False
        if starts and day < starts:
            raise _Uncovered("before_start", period, starts_on=starts)
        last_day, season = last_day_of_cover(situation)
        own_end = self.date_of(period["ends"])
        for end, source in ((own_end, period), (last_day, season)):
            if end and day > end:
                raise _Uncovered("after_end", source, ends_on=end)
        if (harvest := self.parcel.harvested_on) and day > harvest:
            raise _Uncovered("after_harvest", clause(situation, Procedure.COVER_PERIOD), harvested_on=harvest)
        # Notice runs to the end that the holder chose, even for a risk whose own cover ends sooner.
        return last_day if EndOfCover.CHOSEN in season["ends"] else min(last_day, own_end or last_day)

    def _check_year(self, day: date, situation: Situation) -> date:
        """Plantation and installations run to the day before the cover's anniversary."""
        months = situation.find("parameters", parameter=Parameter.COVER_MONTHS)
        last_day = self.case.cover_from + relativedelta(months=int(months["value"]), days=-1)
        if day > last_day:
            raise _Uncovered("after_end", months, ends_on=last_day)
        return last_day

    def _check_effect(self, day: date, verdict: Verdict, situation: Situation) -> None:
        cover_from, contracted_on = self.case.cover_from, self.case.contract_date
        exception = situation.search("start_exceptions")
        if exception and exception["waiting_days"]:
            # The policy is in force from the next day, and the waiting days are whole days.
            starts = contracted_on + timedelta(1 + exception["waiting_days"])
            if cover_from <= day < starts:
                raise _Uncovered(
                    "in_waiting_days", exception, days=exception["waiting_days"], starts_on=starts
                )
        if day >= cover_from:
            return
        days = exception["backdated_days"] if exception and self.parcel.previous_insured_kg else None
        if exception and days and (contracted_on - day).days <= days:
            verdict.insured = Insured.BACKDATED
            verdict.steps.append(step("backdated", exception, days=days))
            return
        source = clause(situation, Procedure.COVER_PERIOD)
        if day <= contracted_on:
            raise _Uncovered("before_effect", source, starts_on=cover_from)
        # Only its clause is cited: the days are the policy's own, so nothing rests on the row's figure.
        waiting = situation.book["waiting_periods"].search(situation, {"complementary": False})
        waited = (cover_from - contracted_on).days - 1
        raise _Uncovered("in_waiting_days", waiting or source, days=waited, starts_on=cover_from)

    def _stage_for(self, risk: Risk, guarantee: Guarantee) -> Stage:
        for stage in self.stages:
            if stage.guarantee is guarantee and risk in stage.risks:
                return stage
        source = clause(self.situation, Procedure.MODULE_RISKS)
        raise _Uncovered("not_in_module", source, risk=risk, module=self.case.module)

    def _add_complementary(self, day: date, verdict: Verdict, situation: Situation) -> None:
        if not self.case.complementary_from or day < self.case.complementary_from:
            return
        row = situation.search("complementary")
        if row and row["counts"] and day >= (self.date_of(row["starts"]) or day):
            verdict.insured = Insured.WITH_COMPLEMENTARY

    def _check_notice(self, loss: Loss, last_day: date, verdict: Verdict, situation: Situation) -> None:
        if loss.notified_on is None:
            return
        for lateness in (Lateness.FORFEIT, Lateness.FLAG):
            row = situation.search(
                "notice_limits", lateness=lateness, days_of_cover_left=(last_day - loss.date).days
            )
            if row and loss.notified_on > (due := _notice_due(row, loss.date, last_day)):
                if lateness is Lateness.FORFEIT:
                    raise _Uncovered("notice_forfeits", row, notified_on=loss.notified_on, due_on=due)
                verdict.steps.append(step("notice_late", row, notified_on=loss.notified_on, due_on=due))


def _notice_due(row: Row, loss_date: date, last_day_of_cover: date) -> date:
    limits = [row["last_day"] or date.max]
    for since, days in ((loss_date, row["days_after_loss"]), (last_day_of_cover, row["days_after_cover"])):
        if days is not None:
            limits.append(since + timedelta(days))
    return min(limits)

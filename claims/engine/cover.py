"""Is a damage covered? After the plan's tables, the policy's own dates and its notice decide."""

from datetime import date, timedelta
from enum import StrEnum

from dateutil.relativedelta import relativedelta
from msgspec import Struct

from claims.engine.case import Case, Loss, Parcel
from claims.engine.exposure import Exposure, Uncovered, exposure_to, notice_due
from claims.engine.situations import clause, date_of
from tariffs.rulebook.periods import last_day_of_cover
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import stages_of
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.vocabulary import Guarantee, Lateness, Parameter, Procedure


class Insured(StrEnum):
    """Which insured kilos a damage is paid on."""

    PRINCIPAL = "principal"
    WITH_COMPLEMENTARY = "with_complementary"
    BACKDATED = "backdated"


class Verdict(Struct):
    exposure: Exposure
    steps: list[Step]
    covered: bool = False
    insured: Insured = Insured.PRINCIPAL


class ParcelCover:
    """The cover of one parcel and its installations."""

    __slots__ = ("case", "parcel", "situation", "stages")

    def __init__(self, case: Case, parcel: Parcel, situation: Situation) -> None:
        self.case = case
        self.parcel = parcel
        self.situation = situation
        self.stages = stages_of(situation)

    def judge(self, loss: Loss, guarantee: Guarantee) -> Verdict:
        """A damage that is not covered keeps its reason as its last step."""
        day, case = loss.date, self.case
        exposure = exposure_to(self.situation, loss.risk, guarantee, day, loss.exclusion)
        if exposure.reason:
            return Verdict(exposure, [*exposure.steps, exposure.reason])
        verdict = Verdict(exposure, [*exposure.steps])
        try:
            if last_day := exposure.season_ends:
                self._check_harvest(day)
            else:
                last_day = self._check_year(exposure)
            if exposure.start_exception or day < case.cover_from:
                self._check_effect(verdict)
            if exposure.stage is None and guarantee is not Guarantee.INSTALLATIONS:
                source = clause(self.situation, Procedure.MODULE_RISKS)
                raise Uncovered("not_in_module", source, risk=exposure.risk, module=case.module)
            if (since := case.complementary_from) and day >= since and exposure.stage:
                self._add_complementary(verdict)
            if notified_on := loss.notified_on:
                self._check_notice(verdict, notified_on, last_day)
        except Uncovered as uncovered:
            verdict.steps.append(uncovered.reason)
        else:
            verdict.covered = True
        return verdict

    def _check_harvest(self, day: date) -> None:
        if (harvest := self.parcel.harvested_on) and day > harvest:
            source = clause(self.situation, Procedure.COVER_PERIOD)
            raise Uncovered("after_harvest", source, harvested_on=harvest)

    def _check_year(self, exposure: Exposure) -> date:
        """Plantation and installations run to the eve of the cover's anniversary, or of the next policy."""
        months = self.situation.find("parameters", parameter=Parameter.COVER_MONTHS, **exposure.facts)
        last_day = self.case.cover_from + relativedelta(months=int(months["value"]), days=-1)
        if (next_from := self.parcel.next_policy_from) and next_from <= last_day:
            if exposure.day >= next_from:
                source = clause(self.situation, Procedure.COVER_PERIOD)
                raise Uncovered("after_next_policy", source, starts_on=next_from)
            return next_from - timedelta(1)
        if exposure.day > last_day:
            raise Uncovered("after_end", months, ends_on=last_day)
        return last_day

    def _check_effect(self, verdict: Verdict) -> None:
        situation, day = self.situation, verdict.exposure.day
        cover_from, contracted_on = self.case.cover_from, self.case.contract_date
        exception = verdict.exposure.start_exception
        if exception and situation.rely_on(exception)["waiting_days"]:
            # The policy is in force from the next day, and the waiting days are whole days.
            starts = contracted_on + timedelta(1 + exception["waiting_days"])
            if cover_from <= day < starts:
                raise Uncovered(
                    "in_waiting_days", exception, days=exception["waiting_days"], starts_on=starts
                )
        if day >= cover_from:
            return
        days = exception["backdated_days"] if exception and self.parcel.previous_insured_kg else None
        if exception and days and (contracted_on - day).days <= days:
            window = situation.search("windows")
            if window and day > window["closes_on"]:
                raise Uncovered("after_extension", exception, ends_on=window["closes_on"])
            verdict.insured = Insured.BACKDATED
            verdict.steps.append(step("backdated", exception, days=days))
            return
        source = clause(situation, Procedure.COVER_PERIOD)
        if day <= contracted_on:
            raise Uncovered("before_effect", source, starts_on=cover_from)
        # Only its clause is cited: the days are the policy's own, so nothing rests on the row's figure.
        waiting = situation.book["waiting_periods"].search(situation, {"complementary": False})
        waited = (cover_from - contracted_on).days - 1
        raise Uncovered("in_waiting_days", waiting or source, days=waited, starts_on=cover_from)

    def _add_complementary(self, verdict: Verdict) -> None:
        day, row = verdict.exposure.day, self.situation.search("complementary", **verdict.exposure.facts)
        if not (row and row["counts"] and day >= (date_of(self.situation, row["starts"]) or day)):
            return
        # It ends with the production's cover, even for the plantation, whose own cover runs on.
        if verdict.exposure.guarantee is not Guarantee.PRODUCTION:
            ends = min(last_day_of_cover(self.situation)[0], self.parcel.harvested_on or date.max)
            if day > ends:
                if self.parcel.complementary_kg:
                    source = clause(self.situation, Procedure.COVER_PERIOD)
                    verdict.steps.append(step("complementary_ended", source, ends_on=ends))
                return
        verdict.insured = Insured.WITH_COMPLEMENTARY

    def _check_notice(self, verdict: Verdict, notified_on: date, last_day: date) -> None:
        exposure = verdict.exposure
        loss = (exposure.risk, exposure.guarantee, exposure.day, last_day)
        due_on, row = notice_due(self.situation, Lateness.FORFEIT, *loss)
        if row and notified_on > due_on:
            raise Uncovered("notice_forfeits", row, notified_on=notified_on, due_on=due_on)
        due_on, row = notice_due(self.situation, Lateness.FLAG, *loss)
        if row and notified_on > due_on:
            verdict.steps.append(step("notice_late", row, notified_on=notified_on, due_on=due_on))

"""A farm is settled on its whole season, which is not known while its cover runs."""

from collections.abc import Iterator
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from claims.doubt_codes import Code
from claims.doubts.in_case.trial import Found, Trial
from claims.engine.case import Parcel
from tariffs.rulebook.periods import last_day_of_cover
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Guarantee, Parameter, Procedure


def running_cover(trial: Trial, today: date) -> Iterator[Found]:
    for line in trial.answer.lines:
        if not (line.farm and line.net):
            continue
        ends = {
            share.parcel: _last_day(trial, trial.parcels[share.parcel], line.guarantee)
            for share in line.farm.shares
        }
        if (until := max(ends.values())) >= today:
            rule = "not_harvested" if line.guarantee is Guarantee.PRODUCTION else "plantation_covered"
            source = trial.clause(Procedure.FARM_SUM)
            facts = [
                step(rule, source, parcel=parcel, ends_on=day) for parcel, day in ends.items() if day == until
            ]
            subject = f"{line.guarantee}:{line.group}:{line.unit}:{line.farm.seedlings:d}"
            yield Found(Code.COVER_RUNNING, facts, line.net, subject, until)


def _last_day(trial: Trial, parcel: Parcel, guarantee: Guarantee) -> date:
    situation = trial.situation(parcel)
    if guarantee is Guarantee.PRODUCTION:
        # A harvest is recorded once it is over.
        return date.min if parcel.harvested_on else last_day_of_cover(situation)[0]
    months = situation.find("parameters", parameter=Parameter.COVER_MONTHS, guarantee=guarantee)
    anniversary = trial.case.cover_from + relativedelta(months=int(months["value"]))
    return min(anniversary, parcel.next_policy_from or date.max) - timedelta(1)

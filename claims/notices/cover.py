"""What the engine says of a loss, parcel by parcel, before anyone has appraised it."""

from dataclasses import dataclass
from datetime import date

from claims.cases.stored import case_of
from claims.engine import read_case
from claims.engine.case import Loss
from claims.engine.cover import ParcelCover, Verdict
from claims.engine.situations import clause, declaration_situation, parcel_situation
from claims.explaining.steps import worded
from policies.models import Declaration
from tariffs.rulebook.phrasebook import WordedStep
from tariffs.rulebook.steps import as_json
from tariffs.rulebook.texts import citation
from tariffs.rulebook.vocabulary import Guarantee, Lateness, Procedure, Risk
from tariffs.services.rulebooks import current_rulebook

_LATE_RULES = {"notice_late", "notice_forfeits"}


@dataclass(frozen=True)
class NoticeCover:
    covered: list[Guarantee]
    cover_clause: str
    in_time: bool | None
    """None where the loss is out of cover whenever it was notified."""
    notice_clause: str
    remarks: list[tuple[Guarantee, WordedStep]]


def cover_of_notice(
    declaration: Declaration, *, risk: str, occurred_on: date, notified_on: date
) -> dict[int, NoticeCover]:
    """By parcel number. Raises `Refused` if the plan cannot judge the declaration."""
    case = read_case(case_of(declaration))
    policy = declaration_situation(current_rulebook(declaration.plan), case)
    loss = Loss(risk=Risk(risk), date=occurred_on, notified_on=notified_on)
    return {
        int(parcel.id): _judged(ParcelCover(case, parcel, parcel_situation(policy, parcel)), loss)
        for parcel in case.parcels
    }


def _judged(cover: ParcelCover, loss: Loss) -> NoticeCover:
    verdicts = _verdicts(cover, loss)
    covered = [guarantee for guarantee, verdict in verdicts.items() if verdict.covered]
    remarks: dict[WordedStep, Guarantee] = {}
    for guarantee, verdict in verdicts.items():
        for step in verdict.steps:
            remarks.setdefault(worded(as_json(step)), guarantee)
    late = next((step for step in remarks if step.rule in _LATE_RULES), None)
    limit = late or cover.situation.search("notice_limits", lateness=Lateness.FLAG, risk=loss.risk)
    return NoticeCover(
        covered=covered,
        cover_clause=clause(cover.situation, Procedure.COVER_PERIOD).citation,
        in_time=not late if late or covered else None,
        notice_clause=citation(limit.clause) if limit else "",
        remarks=[(guarantee, step) for step, guarantee in remarks.items()],
    )


def _verdicts(cover: ParcelCover, loss: Loss) -> dict[Guarantee, Verdict]:
    """Each guarantee has its own period: a loss after harvest may still have killed trees."""
    guarantees = [] if cover.parcel.has_seedlings else [Guarantee.PRODUCTION]
    if not guarantees or any(stage.guarantee is Guarantee.PLANTATION for stage in cover.stages):
        guarantees.append(Guarantee.PLANTATION)
    if cover.parcel.installations:
        guarantees.append(Guarantee.INSTALLATIONS)
    return {guarantee: cover.judge(loss, guarantee) for guarantee in guarantees}

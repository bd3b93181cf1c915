"""The four figures together. One that the record cannot decide is left open, with the reason."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from common.problems import Refused
from common.translation import gettext as _
from policies.underwriting.standing.bonus import bonus_pct
from policies.underwriting.standing.frost import high_loss_type, is_low_loss
from policies.underwriting.standing.record import Record
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.standing import Span


@dataclass(slots=True)
class Standing:
    """Each is by the declaration's field: `bonus_pct`, `high_loss_type`, `low_loss` or `renewal`."""

    figures: dict[str, Any] = field(default_factory=dict)
    steps: dict[str, list[Step]] = field(default_factory=dict)
    undecided: dict[str, str] = field(default_factory=dict)

    def decide(self, name: str, rule: Callable[[list[Step]], Any]) -> None:
        try:
            self.figures[name] = rule(self.steps.setdefault(name, []))
        except Refused as refusal:
            self.undecided[name] = str(refusal)


def assess(farm: Situation, record: Record) -> Standing:
    """`farm` holds the declaration's production mix. An empty record decides nothing."""
    standing, book = Standing(), farm.book
    if not record.seasons:
        return standing

    def low_loss(steps: list[Step]) -> bool:
        if "bonus_pct" in standing.undecided and book["low_loss_criteria"].rows:
            raise Refused(_("depende de la bonificación, que no se ha podido calcular."))
        return is_low_loss(farm.given(has_bonus=standing.figures.get("bonus_pct", 0) < 0), record, steps)

    standing.decide("bonus_pct", lambda steps: bonus_pct(book, record, steps))
    standing.decide("high_loss_type", lambda steps: high_loss_type(book, record, steps))
    standing.decide("low_loss", low_loss)
    standing.decide("renewal", lambda steps: _is_renewal(book, record, steps))
    return standing


def _is_renewal(book: Rulebook, record: Record, steps: list[Step]) -> bool:
    span = book["record_spans"].find({"span": Span.RENEWAL})
    renews = bool(record.within(span))
    steps.append(step("renewal" if renews else "no_renewal", span, year=record.seasons[0].year))
    return renews

"""A holder's past seasons in one line, and the facts that the tables ask of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from common.exact import ZERO
from common.problems import Refused
from common.translation import gettext as _
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import Step, step


@dataclass(frozen=True, slots=True)
class Result:
    """What one season cost and paid. A premium of None is unknown."""

    year: int
    premium: Fraction | None
    indemnity: Fraction


@dataclass(frozen=True, slots=True)
class Season:
    year: int
    whole: Result
    frost: Result | None = None
    """Frost and fruit set, where they were covered."""
    bonus_pct: Fraction | None = None
    high_loss_type: int | None = None
    claimed_area_pct: Fraction = ZERO
    province: int | None = None


@dataclass(frozen=True, slots=True)
class Record:
    """`year` is the harvest being insured; `seasons` are earlier ones, the latest first."""

    year: int
    seasons: Sequence[Season]

    def within(self, span: Row) -> list[Season]:
        return [season for season in self.seasons if self.year - season.year <= span["plans"]]


class OnDemand(dict[str, Any]):
    """Facts worked out only if a row asks, so that a blank which decides nothing stops nothing."""

    def __init__(self, known: dict[str, Any], **recipes: Callable[[], Any]) -> None:
        super().__init__(known)
        self.recipes = recipes

    def __missing__(self, fact: str) -> Any:
        self[fact] = self.recipes[fact]()
        return self[fact]


def ratio_pct(results: Sequence[Result]) -> Fraction:
    """With nothing paid it is zero whatever the premiums were; otherwise it needs them all."""
    if not (paid := sum((result.indemnity for result in results), ZERO)):
        return ZERO
    if unknown := [str(result.year) for result in results if not result.premium]:
        message = _("hay indemnizaciones y falta la prima de la cosecha %(years)s. Anótela en el histórico.")
        raise Refused(message % {"years": ", ".join(unknown)})
    return 100 * paid / sum((result.premium or ZERO for result in results), ZERO)


def explained_ratio(rule: str, results: Sequence[Result], source: Row, steps: list[Step]) -> Fraction:
    if ratio := ratio_pct(results):
        paid = sum(result.indemnity for result in results)
        premiums = sum(result.premium or ZERO for result in results)
        steps.append(step(rule, source, ratio, indemnity_eur=paid, premium_eur=premiums))
    else:
        steps.append(step(f"{rule}_nil", source, ratio))
    return ratio

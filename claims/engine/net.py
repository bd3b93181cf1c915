"""From a line's gross amount to its net, rounded once."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from msgspec import Struct

from claims.engine.assessed import AssessedDamage
from claims.engine.case import Findings
from claims.engine.penalties import Penalty
from claims.engine.rationals import ZERO, Fraction
from claims.engine.situations import clause
from common.exact import to_cents
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.vocabulary import Procedure


class Tally(Struct):
    """An amount on its way to net, leaving a step at each change."""

    amount: Fraction
    steps: list[Step]
    situation: Situation

    def becomes(self, amount: Fraction, rule: str, source: Row | Procedure, **inputs: Any) -> None:
        row = clause(self.situation, source) if isinstance(source, Procedure) else source
        self.steps.append(step(rule, row, amount, amount_eur=self.amount, **inputs))
        self.amount = amount

    def adjust(
        self, damages: Sequence[AssessedDamage], *, price_cut: Fraction, insured_value: Fraction
    ) -> None:
        """Compensations and deductions of the stage's own damages, between 0 and the insured value."""
        added, taken, work = ZERO, ZERO, price_cut
        for damage in damages:
            added += damage.declared.compensation
            taken += damage.declared.deduction
            work += damage.work_deduction
        if added or taken or work:
            for change, rule in ((added, "compensation"), (-taken, "deduction"), (-work, "work_deduction")):
                if change:
                    amount = max(ZERO, self.amount + change)
                    self.becomes(amount, rule, Procedure.ADJUSTMENTS, change_eur=abs(change))
        self.limit_to(insured_value)

    def limit_to(self, capital: Fraction) -> None:
        if self.amount > capital:
            self.becomes(capital, "insured_limit", Procedure.CAPITAL)

    def apply_capital(self, stage: Stage) -> None:
        if not stage.has_full_capital:
            amount = self.amount * stage.capital_pct / 100
            self.becomes(amount, "capital", Procedure.CAPITAL, capital_pct=stage.capital_pct)

    def apply_equity(self, findings: Findings) -> None:
        paid, due = findings.premium_paid, findings.premium_due
        if paid is not None and due and paid < due:
            self.becomes(self.amount * paid / due, "equity", Procedure.EQUITY, paid_eur=paid, due_eur=due)

    def apply_penalties(self, penalties: Iterable[Penalty]) -> None:
        for penalty in penalties:
            self.becomes(
                self.amount * (1 - penalty.reduction_pct / 100),
                "penalty",
                penalty.row,
                finding=penalty.finding,
                extent_pct=penalty.extent_pct,
                reduction_pct=penalty.reduction_pct,
            )

    def close(self, source: Row) -> tuple[Decimal, tuple[Step, ...]]:
        net = to_cents(self.amount)
        return net, (*self.steps, step("net", source, net))

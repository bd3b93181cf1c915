"""What a person may match a line to."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from banking import tokens
from banking.models import BankLine
from banking.notes import Note
from banking.references import BatchNames, named_charges, named_orders, named_policies, words_of
from banking.rules import Verdict, awaits_its_line, on_batch, on_order
from banking.sides import SIDES, Batch, Order, side_of
from claims.payments.balances import Balance, debts, netted
from common import formats
from common.problems import Problem, Refused
from policies.models import Charge, Debit

Effect = BankLine.Effect
_MOST = 10
_TARGET = re.compile(r"([a-z]+):([0-9]{1,18})(?::(\w+))?")
_MODELS: dict[str | None, Any] = {
    model._meta.model_name: model
    for model in (Charge, *(side.order_model for side in SIDES), *(side.batch_model for side in SIDES))
}


@dataclass(frozen=True)
class Candidate:
    target: str
    label: str
    amount: Decimal
    verdict: Verdict

    @property
    def outcome(self) -> str:
        return str(Effect(self.verdict.effect).label if self.verdict.effect else BankLine.State.ALARM.label)


def candidates(line: BankLine, search: str = "") -> list[Candidate]:
    """What the line names, and then what has its amount. With `search`, what that names."""
    text = search or words_of(line)
    policies = named_policies(text)
    records: list[Any] = [*named_orders(text), *named_charges(text, policies), *netted(policies)]
    for side in SIDES:
        records += side.batch_model.objects.filter(
            number__in=tokens.numbers(text, side.batch_model.reference_prefix)
        )
        of_policies = side.order_model.objects.filter(**{f"{side.policy_path}__in": policies})
        records += of_policies.filter(batch__isnull=False).order_by("-pk")[:_MOST]
    if not search:
        records += [*BatchNames().named_by(line), *_of_the_same_amount(line)]
    found = (
        _candidate(record, verdict) for record in records if (verdict := _verdict_on(line, record)).record
    )
    return list({candidate.target: candidate for candidate in found}.values())


def _of_the_same_amount(line: BankLine) -> list[Any]:
    records: list[Any] = []
    if line.is_credit:
        records += Charge.objects.due().filter(amount=line.size, method="transfer")[:_MOST]
        records += [debt for debt in debts() if -debt.amount == line.size][:_MOST]
    for side in SIDES:
        records += side.batch_model.objects.filter(total=line.size).exclude(state="confirmed")[:_MOST]
        if not side.is_executed_by(line):
            sent = side.order_model.objects.filter(amount=line.size, state="sent", batch__isnull=False)
            records += sent.order_by("-pk")[:_MOST]
    return records


def _verdict_on(line: BankLine, record: Any) -> Verdict:
    """What it means if a person says that the line is about that record."""
    if isinstance(record, Order | Batch):
        return on_order(line, record) if isinstance(record, Order) else on_batch(line, record)
    if line.is_credit and isinstance(record, Balance) and record.amount < 0:
        return Verdict(record, Effect.RECOVERY)
    if line.is_credit and isinstance(record, Charge) and record.amount > 0 and record.can_be_paid_by_hand:
        return Verdict(record, Effect.PAYMENT)
    if (
        isinstance(record, Charge)
        and line.is_movement
        and record.amount == line.amount
        and awaits_its_line(record)
    ):
        return Verdict(record, Effect.AGREEMENT)
    return Verdict()


def candidate_named(line: BankLine, target: str) -> Candidate:
    verdict = _verdict_on(line, record := _record_named(target))
    if not verdict.record:
        message = Note(verdict.note).label if verdict.note else _("Este apunte no puede corresponder a eso.")
        raise Refused(Problem(str(message), field="target"))
    return _candidate(record, verdict)


def _record_named(target: str) -> Any:
    record = None
    if found := _TARGET.fullmatch(target):
        kind, pk, seal = found[1], int(found[2]), found[3]
        if kind == "recovery":
            record = next((balance for balance in netted([pk]) if balance.seal == seal), None)
        elif kind in _MODELS:
            record = _MODELS[kind].objects.filter(pk=pk).first()
    if record is None or (isinstance(record, Order) and not record.batch_id):
        raise Refused(Problem(_("Eso ya no existe, o ha cambiado. Elija de nuevo."), field="target"))
    return record


def _candidate(record: Any, verdict: Verdict) -> Candidate:
    if isinstance(record, Balance):
        name = _("Reintegro de %(policy)s") % {"policy": record.declaration}
        target = f"recovery:{record.declaration.pk}:{record.seal}"
        return Candidate(target, f"{name} · {record.holder.name}", -record.amount, verdict)
    target = f"{record._meta.model_name}:{record.pk}"
    if isinstance(record, Batch):
        label = f"{record} · {formats.day(side_of(record).day(record))} · {record.get_state_display()}"
        return Candidate(target, label, record.total, verdict)
    if isinstance(record, Charge | Debit):
        policy = (record if isinstance(record, Charge) else record.charge).receipt.declaration
        label = f"{record} · {policy} · {policy.holder.name}"
    else:
        label = f"{record} · {record.payee_name}"
    return Candidate(
        target, f"{label} · {record.batch}" if isinstance(record, Order) else label, record.amount, verdict
    )

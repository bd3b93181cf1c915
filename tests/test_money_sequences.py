"""Random sequences of everything that moves an indemnity, against a model that only counts euros.

Each point of damage is worth 180 €, and an advance can reach the 9,000 € of the hail as first appraised.
"""

import random
from collections import Counter, defaultdict
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from banking.decisions import resolve_alarm
from banking.models import BankLine
from claims.models import Claim, PaymentBatch, Transfer
from claims.notices.moves import withdraw_claim
from claims.payments.balances import balances, debts
from claims.payments.pending import pending_payments, summed_up
from claims.payments.recoveries import cancel_recovery, record_recovery, write_off
from claims.payments.returns import cancel_batch, return_transfer, undo_return
from claims.settlements.advances import approve_advance, withdraw_advance
from ledger.reports.export import journal_table
from ledger.verification import verify_ledger
from office.roles import MANAGER, STAFF
from tests.support import bank_files as bank
from tests.support.payments import correct, give_insurer_an_account, pay, shown
from tests.support.records import user_with
from tests.support.ways_out import cancel, hail_behind_frost

WHY = {"reason": "Por error"}
STEPS = 50


class NothingToDo(Exception):
    pass


class Office:
    """Each step does something to the product, and the same to the model."""

    def __init__(self, seed):
        give_insurer_an_account()
        self.dice, self.by = random.Random(seed), user_with(MANAGER)
        self.in_force = [hail_behind_frost() for _ in range(3)]
        self.approved, self.advances = {}, []
        # Transfers and recoveries whose money has moved, and write-offs that stand.
        self.moved, self.forgiven = {}, {}

    def any_of(self, things):
        if not (things := list(things)):
            raise NothingToDo
        return self.dice.choice(things)

    def some_euros(self, most):
        return Decimal(self.dice.randint(1, int(most * 100))) / 100

    def a_transfer(self, state, **more):
        return self.any_of(Transfer.objects.filter(state=state, batch__isnull=False, **more).order_by("pk"))

    def a_batch(self, state, **more):
        return self.any_of(PaymentBatch.objects.filter(state=state, **more).order_by("pk"))

    def advance(self):
        policy = self.any_of(it for it in self.in_force if it not in self.approved)
        amount = self.some_euros((9000 - self.standing(policy)) / 2)
        self.advances.append(approve_advance(declaration=policy, amount=amount, by=self.by))

    def withdraw_advance(self):
        advance = self.any_of(self.advances)
        withdraw_advance(advance=advance, by=self.by, **WHY)
        self.advances.remove(advance)

    def approve(self):
        policy = self.any_of(it for it in self.in_force if it not in self.approved)
        frost = Claim.objects.get(declaration=policy, risk="frost")
        withdraw_claim(claim=frost, by=user_with(STAFF), **WHY)
        self._approve(policy)
        self.advances = [it for it in self.advances if it.declaration != policy]

    def correct(self):
        self._approve(self.any_of(self.approved))

    def _approve(self, policy):
        pct = self.any_of(pct for pct in (15, 25, 40, 50) if pct * 180 != self.approved.get(policy))
        correct(policy, pct, self.by)
        self.approved[policy] = pct * 180

    def void(self):
        cancel(policy := self.in_force.pop(self.dice.randrange(len(self.in_force))))
        self.approved.pop(policy, None)
        self.advances = [it for it in self.advances if it.declaration != policy]
        self.in_force.append(hail_behind_frost())

    def batch(self):
        ready = list(shown().items())
        if batch := pay(self.by, dict(self.dice.sample(ready, self.any_of(range(len(ready))) + 1))):
            self._moves(batch.transfers.all())

    def cancel_batch(self):
        batch = self.a_batch("sent")
        cancel_batch(batch=batch, by=self.by, **WHY)
        self._comes_back(batch.transfers.all())

    def return_transfer(self):
        transfer = self.a_transfer("sent")
        self._comes_back([return_transfer(transfer=transfer, by=self.by, **WHY)])

    def undo_return(self):
        transfer = self.a_transfer("returned")
        self._moves([undo_return(transfer=transfer, by=self.by, **WHY)])

    def recover(self):
        debt = self.any_of(debts())
        amount = self.any_of([-debt.amount, self.some_euros(-debt.amount)])
        asked = {"declaration": debt.declaration, "seal": debt.seal, "amount": amount, "by": self.by}
        if self.dice.random() < 0.7:
            self.moved[record_recovery(**asked)] = -amount
        else:
            self.forgiven[write_off(**asked, **WHY)] = -amount

    def cancel_recovery(self):
        recovery = self.any_of([*self.forgiven, *(it for it in self.moved if it.amount < 0)])
        cancel_recovery(transfer=recovery, by=self.by, **WHY)
        (self.forgiven if recovery.is_write_off else self.moved).pop(recovery)

    def bank_rejects_one(self):
        transfer = self.a_transfer("sent", bank_lines=None)
        self._load(bank.pain002(transfer.batch, rejected={transfer: "MS03"}))
        self._comes_back([transfer])

    def bank_rejects_a_file(self):
        batch = self.a_batch("sent", bank_lines=None)
        self._load(bank.pain002(batch, "RJCT", code="FF01"))
        self._comes_back(batch.transfers.all())

    def bank_pays_a_cancelled_batch(self):
        batch = self.a_batch("cancelled")
        if batch.transfers.exclude(return_reason="").exists():
            raise NothingToDo
        # A day of its own, so that two batches of the same total are two movements.
        self._load(bank.camt053(bank.booked(batch, on=timezone.localdate() + timedelta(batch.number))))
        resolve_alarm(line=BankLine.objects.get(state="alarm"), by=self.by, **WHY)
        self._moves(batch.transfers.all())

    def _load(self, content):
        bank.load(content)
        assert not bank.load(content).lines

    def _moves(self, transfers):
        self.moved |= {transfer: transfer.amount for transfer in transfers}

    def _comes_back(self, transfers):
        for transfer in transfers:
            self.moved.pop(transfer, None)

    def standing(self, policy):
        advanced = sum(it.amount for it in self.advances if it.declaration == policy)
        return self.approved.get(policy, 0) + advanced

    def check(self):
        entries, cash, expected = defaultdict(Decimal), defaultdict(Decimal), defaultdict(Decimal)
        for entry, _day, account, _concept, debit, credit, _nif, policy, *_rest in journal_table().rows:
            entries[entry] += debit - credit
            cash[policy] += credit - debit if account == "572" else 0
        assert not any(entries.values())
        assert _by_policy(cash.items()) == _by_policy(
            (it.declaration.number, eur) for it, eur in self.moved.items()
        )

        listed = balances()
        for policy in self.in_force:
            expected[policy.number] += self.standing(policy)
        for balance in listed:
            expected[balance.declaration.number] -= balance.amount
        for lost, amount in self.forgiven.items():
            expected[lost.declaration.number] -= amount
        assert _by_policy(cash.items()) == _by_policy(expected.items())
        assert pending_payments() == summed_up(listed)
        assert {it.seal for it in debts()} == {it.seal for it in listed if it.amount < 0}
        assert not list(verify_ledger())


def _by_policy(amounts):
    totals = Counter()
    for policy, amount in amounts:
        totals[policy] += amount
    return {policy: total for policy, total in totals.items() if total}


WEIGHTS = {
    **dict.fromkeys(("void", "withdraw_advance", "approve", "cancel_recovery"), 1),
    **dict.fromkeys(("advance", "correct", "cancel_batch", "return_transfer", "undo_return", "recover"), 2),
    **dict.fromkeys(("bank_rejects_one", "bank_rejects_a_file", "bank_pays_a_cancelled_batch"), 2),
    "batch": 6,
}


@pytest.mark.parametrize("seed", [1])
def test_cash_is_always_what_was_approved_less_what_is_listed_as_owed(office, seed):
    """It goes on until every kind of step has been taken, and prints them for whoever reads a failure."""
    office, taken = Office(seed), []
    while len(taken) < STEPS or set(taken) != set(WEIGHTS):
        (step,) = office.dice.choices(list(WEIGHTS), list(WEIGHTS.values()))
        with suppress(NothingToDo):
            getattr(office, step)()
            taken.append(step)
            print(step, end=" ")
            office.check()

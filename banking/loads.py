"""Loading a bank's file: all of it or nothing, and one file at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.db import transaction

from banking import identity
from banking.effects import carry_out, lock_lines, lock_records, mark, permission_for
from banking.models import BankFile, BankLine
from banking.notes import Note
from banking.readers.files import read_statements
from banking.readers.records import Kind, Statement
from banking.references import BatchNames
from banking.rules import Verdict, judge
from banking.tallies import Outcome, Tally
from common.lookups import Among
from common.permissions import authorise
from common.problems import Refused
from policies.models import Insurer

LOAD = "banking.add_bankfile"
_NAME_LENGTH = 200


@dataclass(frozen=True)
class Load:
    file: BankFile
    """After a dry run, neither it nor its lines are stored."""
    lines: list[BankLine]
    """Those that were looked into."""

    @property
    def alarms(self) -> list[BankLine]:
        return [line for line in self.lines if line.state == BankLine.State.ALARM]


def load_bank_file(*, content: bytes, name: str, by: User | None, dry_run: bool = False) -> Load:
    authorise(by, LOAD)
    statements, tally, names = read_statements(content), Tally(), BatchNames()
    with transaction.atomic():
        lock_lines()
        file = BankFile.objects.create(name=name[:_NAME_LENGTH], loaded_by=by)
        fresh: dict[int, BankLine] = {}
        for statement in statements:
            for line, is_news in identity.store(_our_part(statement, tally), file, names):
                if is_news or (line.needs and line.pk not in fresh and _may(by, line.needs)):
                    fresh[line.pk] = line
                else:
                    tally.add(Outcome.KNOWN, line.amount)
        # Read again: a later statement of a ZIP may have added to a line, or itemised it.
        lines = look_into(list(fresh), by)
        for line in lines:
            tally.add(line.effect or line.state, line.amount)
        file.tally = tally.rows()
        file.save(update_fields=["tally"])
        transaction.set_rollback(dry_run)
    return Load(file, lines)


def look_into(ids: Sequence[int], by: User | None) -> list[BankLine]:
    """Act on those of these lines that are unmatched and certain. The caller has called `lock_lines`."""
    unmatched = BankLine.objects.filter(Among("pk", ids), state=BankLine.State.UNMATCHED)
    # Within a day, statuses go first: a batch's booking may leave out what was rejected.
    lines = sorted(unmatched, key=lambda line: (line.day, line.is_movement, line.pk))
    names = BatchNames()
    lock_records(judge(line, names) for line in lines)
    for line in lines:
        _act(line, judge(line, names), by)
    return lines


def _act(line: BankLine, verdict: Verdict, by: User | None) -> None:
    if verdict.effect and BankLine.objects.filter(deed=verdict.deed).exists():
        mark(line, Verdict(note=Note.UNDONE))
    elif verdict.effect and not _may(by, needs := permission_for(verdict.effect, verdict.record)):
        mark(line, Verdict(note=Note.WAITING), needs=needs)
    else:
        try:
            with transaction.atomic():
                carry_out(line, verdict, by)
        except Refused as refusal:
            words = " ".join(problem.message for problem in refusal.problems)
            mark(line, Verdict(note=Note.REFUSED), refusal=words)


def _may(by: User | None, permission: str) -> bool:
    return not by or not permission or by.has_perm(permission)


def _our_part(statement: Statement, tally: Tally) -> Statement:
    """What is left out is only counted: another account's lines are no business of this office."""
    is_ours, entries = statement.account in ("", Insurer.current().iban), []
    for entry in statement.entries:
        kind = entry.lines[0].kind
        if not is_ours or entry.currency != "EUR":
            tally.add(Outcome.FOREIGN, None, account=statement.account)
        elif kind == Kind.PENDING or (kind == Kind.MOVEMENT and not any(it.amount for it in entry.lines)):
            tally.add(Outcome.IDLE, None)
        else:
            entries.append(entry)
    return replace(statement, entries=tuple(entries))

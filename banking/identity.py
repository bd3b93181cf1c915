"""Storing each line once, however many files bring it.

Every format gives a movement's account, day and amount, which make its key. The entries that share a key
are told apart by whatever else is known of them, and numbered as they first come.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import partial

from banking import tokens
from banking.models import BankFile, BankLine
from banking.notes import Note
from banking.readers.records import Entry, Kind, Line, Statement
from banking.references import BatchNames, named_policies
from common.fingerprints import digest_of
from common.lookups import AmongTexts

_DETAILS = ("end_to_end_id", "message_id", "block_id", "codes", "charges", "is_reversal", "party")
Stored = list[BankLine]


def store(statement: Statement, file: BankFile, names: BatchNames) -> Iterator[tuple[BankLine, bool]]:
    """Each of its lines in order, and whether it tells anything new. The caller holds the lock."""
    keys = [_key(statement, entry) for entry in statement.entries]
    known: dict[str, dict[int, Stored]] = defaultdict(lambda: defaultdict(list))
    for line in BankLine.objects.filter(AmongTexts("key", set(keys))).order_by("occurrence", "part"):
        known[line.key][line.occurrence].append(line)
    twins = _twins(statement, keys, known, names)
    for place, (key, entry) in enumerate(zip(keys, statement.entries, strict=True)):
        sighting = {statement.format: _digest(entry)}
        if stored := twins.get(place):
            yield from _seen_again(stored, entry, sighting, file)
        else:
            occurrence = len(known[key]) + 1
            known[key][occurrence] = _create(entry, file, key=key, occurrence=occurrence, sightings=sighting)
            yield from ((line, True) for line in known[key][occurrence])


def _key(statement: Statement, entry: Entry) -> str:
    line = entry.lines[0]
    if line.kind == Kind.MOVEMENT:
        return digest_of([statement.account, line.day, f"{entry.amount:.2f}"])
    return digest_of([line.kind, line.end_to_end_id or line.message_id, sorted(line.codes)])


def _digest(entry: Entry) -> str:
    """A status is all in its key."""
    movements = [line for line in entry.lines if line.kind == Kind.MOVEMENT]
    return digest_of([(line.bank_reference, line.party, _words([line])) for line in movements])[:20]


def _words(lines: Iterable[Line | BankLine]) -> str:
    return " ".join(f"{it.end_to_end_id} {it.message_id} {it.block_id} {it.text}" for it in lines)


def _twins(
    statement: Statement, keys: list[str], known: dict[str, dict[int, Stored]], names: BatchNames
) -> dict[int, Stored]:
    """The stored lines of each entry, by its place. The surest pairs are made first."""
    twins: dict[int, Stored] = {}
    free = {key: dict(occurrences) for key, occurrences in known.items()}
    for test in (_is_identical, partial(_shares_a_reference, names), partial(_may_be_the_same, names)):
        for place, (key, entry) in enumerate(zip(keys, statement.entries, strict=True)):
            if place not in twins and (left := free.get(key)):
                fitting = (number for number, lines in left.items() if test(lines, entry, statement.format))
                if number := next(fitting, None):
                    twins[place] = left.pop(number)
    return twins


def _is_identical(stored: Stored, entry: Entry, format: str) -> bool:
    return stored[0].sightings.get(format) == _digest(entry)


def _shares_a_reference(names: BatchNames, stored: Stored, entry: Entry, format: str) -> bool:
    if format in stored[0].sightings:
        # A bank may reword an entry, but it keeps its reference.
        is_same = format != "norma43" and stored[-1].bank_reference == entry.lines[-1].bank_reference != ""
        return is_same and _agree(names, stored, entry) is not False
    return _agree(names, stored, entry) is True


def _may_be_the_same(names: BatchNames, stored: Stored, entry: Entry, format: str) -> bool:
    return format not in stored[0].sightings and _agree(names, stored, entry) is None


def _agree(names: BatchNames, stored: Stored, entry: Entry) -> bool | None:
    """By the surest kind of reference that both give. None if there is none."""
    ours, theirs = _words(stored), _words(entry.lines)
    for references in (tokens.order_ids, names.found_in, tokens.receipts, named_policies):
        if (one := set(references(ours))) and (other := set(references(theirs))):
            return bool(one & other)
    one_id, other_id = stored[-1].end_to_end_id, entry.lines[-1].end_to_end_id
    return one_id == other_id if one_id and other_id and len(stored) == len(entry.lines) == 1 else None


def _create(entry: Entry, file: BankFile, **identity: object) -> Stored:
    return BankLine.objects.bulk_create(
        BankLine(file=file, part=part, **asdict(line) | {"codes": list(line.codes)}, **identity)
        for part, line in enumerate(entry.lines, 1 if len(entry.lines) > 1 else 0)
    )


def _seen_again(
    stored: Stored, entry: Entry, sighting: dict[str, str], file: BankFile
) -> list[tuple[BankLine, bool]]:
    """A line that nobody has dealt with gains what a richer format says of it."""
    first = stored[0]
    if sighting.keys() <= first.sightings.keys():
        return [(line, False) for line in stored if line.note != Note.ITEMISED]
    first.sightings |= sighting
    first.save(update_fields=["sightings"])
    if len(stored) > 1 or first.state != BankLine.State.UNMATCHED or first.decided_at:
        return [(line, False) for line in stored if line.note != Note.ITEMISED]
    if len(entry.lines) == 1:
        return [(first, _enrich(first, entry.lines[0]))]
    first.state, first.note, first.needs = BankLine.State.SET_ASIDE, Note.ITEMISED, ""
    first.save()
    return [(line, True) for line in _create(entry, file, key=first.key, occurrence=first.occurrence)]


def _enrich(stored: BankLine, line: Line) -> bool:
    gained = {
        name: getattr(line, name) for name in _DETAILS if getattr(line, name) and not getattr(stored, name)
    }
    if line.text.upper() not in stored.text.upper():
        gained["text"] = f"{stored.text} {line.text}".strip()
    for name, value in gained.items():
        setattr(stored, name, value)
    stored.save(update_fields=gained)
    return bool(gained)

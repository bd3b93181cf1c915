"""Cutting a long table into parts, so that only one part's records are in memory at a time."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from common.tables import TableReader


def parts_of(reader: TableReader, together: Sequence[str], size: int) -> Iterator[Sequence[int]]:
    """Row numbers, about `size` at a time. Rows that share a value in any of `together` are not parted."""
    if not together or len(reader.numbers) <= size:
        yield reader.numbers
        return
    part: list[int] = []
    for group in _groups(reader, together):
        part += group
        if len(part) >= size:
            yield sorted(part)
            part = []
    if part:
        yield sorted(part)


def _groups(reader: TableReader, names: Sequence[str]) -> Iterable[Sequence[int]]:
    earlier = array("I", range(max(reader.numbers) + 1))

    def first_of(number: int) -> int:
        while earlier[number] != number:
            earlier[number] = earlier[earlier[number]]
            number = earlier[number]
        return number

    first_rows: list[dict[str, int]] = [{} for _name in names]
    for number, values in reader.values(*names):
        for seen, value in zip(first_rows, values, strict=True):
            if value is not None:
                # A spreadsheet may have dropped the zeros of only some of the cells.
                other = seen.setdefault(str(value).lstrip("0"), number)
                one, other = first_of(number), first_of(other)
                earlier[max(one, other)] = min(one, other)
    groups: dict[int, array[int]] = defaultdict(lambda: array("I"))
    for number in reader.numbers:
        groups[first_of(number)].append(number)
    return groups.values()

"""Which facts differ between two cases of one policy."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from claims.engine import Case
from tariffs.rulebook.steps import as_json

Data = dict[str, Any]

# Dictionaries whose keys are facts of their own.
_SPREAD = ("options", "holder", "findings", "uninsured_installations", "stages", "work", "pruning")
_PARTS = ("id", "parcels", "damages", "installations", "damage", "later_damages")


@dataclass(frozen=True)
class Change:
    """With no `name`, a whole record came or went: `before` or `after` is its data, and the other is None."""

    name: str
    before: Any
    after: Any
    where: Data = field(default_factory=dict)
    """`parcel`, `installation`, and a loss's `risk`, `loss_on` and `guarantee`, as far as they apply."""


def changes_between(old: Case, new: Case) -> list[Change]:
    return list(_changes(as_json(old), as_json(new), {}))


def _changes(old: Data | None, new: Data | None, where: Data) -> Iterator[Change]:
    if old == new:
        return
    if old is None or new is None:
        yield Change("", old, new, where)
        return
    before, after = _flat(old), _flat(new)
    for name in before | after:
        if before.get(name) != after.get(name):
            yield Change(name, before.get(name), after.get(name), where)
    for part, key in (("parcels", "parcel"), ("installations", "installation")):
        olds, news = ({item["id"]: item for item in side.get(part, ())} for side in (old, new))
        for name in olds | news:
            yield from _changes(olds.get(name), news.get(name), where | {key: name})
    for was, now in _paired(_losses(old), _losses(new)):
        risk, day, guarantee = _identity(now or was or {})
        yield from _changes(was, now, where | {"risk": risk, "loss_on": day, "guarantee": guarantee})


def _flat(data: Data, prefix: str = "") -> Data:
    flat: Data = {}
    for name, value in data.items():
        if name in _SPREAD:
            flat |= _flat(value or {}, f"{prefix}{name}.")
        elif name not in _PARTS and value is not False:
            flat[prefix + name] = value
    return flat


def _losses(record: Data) -> list[Data]:
    listed = (*record.get("damages", ()), record.get("damage"), *record.get("later_damages", ()))
    return [loss for loss in listed if loss]


def _identity(loss: Data) -> tuple[str, str, str]:
    return loss["risk"], loss["date"], loss.get("guarantee", "installations")


def _paired(old: list[Data], new: list[Data]) -> list[tuple[Data | None, Data | None]]:
    olds, news = ({_identity(loss): loss for loss in side} for side in (old, new))
    gone, come = olds.keys() - news.keys(), news.keys() - olds.keys()
    if len(gone) == len(come) == 1:
        # One loss, with its date or its risk corrected.
        olds[come.pop()] = olds.pop(gone.pop())
    return [(olds.get(key), news.get(key)) for key in olds | news]

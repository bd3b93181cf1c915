"""Which parcels have had a covered loss. `claims` knows, and registers here because it cannot be imported."""

from collections.abc import Callable
from datetime import date

from policies.models import Declaration

LossFinder = Callable[[Declaration, date], set[int]]

_finders: list[LossFinder] = []


def loss_finder(finder: LossFinder) -> LossFinder:
    _finders.append(finder)
    return finder


def parcels_with_loss(declaration: Declaration, until: date) -> set[int]:
    """The numbers of the parcels with a covered loss on or before that day."""
    return {number for finder in _finders for number in finder(declaration, until)}

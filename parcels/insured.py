"""Which SIGPAC references are insured. `policies` knows, and registers here because it cannot be imported."""

from collections.abc import Callable, Iterable

ReferenceFinder = Callable[[], Iterable[str]]

_finders: list[ReferenceFinder] = []


def reference_finder(finder: ReferenceFinder) -> ReferenceFinder:
    _finders.append(finder)
    return finder


def insured_references() -> set[str]:
    """As they are stored. One may name a whole parcel."""
    return {reference for finder in _finders for reference in finder()}

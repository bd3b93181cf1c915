"""Place names from official tables, which often come in capitals and without accents."""

import re

from common.parsing.words import fold

_PARTICLES = frozenset(
    {"a", "con", "d", "da", "de", "del", "do", "e", "el", "en", "i", "la", "las", "los", "y"}
)


def best_name(stored: str, given: str) -> str:
    """The file's name replaces a stored one only if it is another name in lower case, or adds accents."""
    if not stored:
        return _capitalised(given) if given.isupper() else given
    if given.isupper() or (fold(given) == fold(stored) and _accents(given) <= _accents(stored)):
        return stored
    return given


def _accents(name: str) -> int:
    return sum(not letter.isascii() for letter in name)


def _capitalised(name: str) -> str:
    return re.sub(
        r"\w+",
        lambda word: word[0] if word.start() and word[0] in _PARTICLES else word[0].title(),
        name.lower(),
    )

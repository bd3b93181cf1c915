"""Words, however they were typed."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import Generic, TypeVar

from common.problems import Refused
from common.translation import gettext as _

T = TypeVar("T")

_YES = frozenset({"si", "s", "yes", "y", "verdadero", "cierto", "cert", "vertader", "true", "1", "x"})
_NO = frozenset({"no", "n", "falso", "fals", "false", "0"})


def fold(text: str) -> str:
    """A key for comparing words: only their letters and digits, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def parse_flag(text: str) -> bool:
    word = fold(text)
    if word not in _YES and word not in _NO:
        raise Refused(_("Escriba «Sí» o «No»."))
    return word in _YES


class Words(Generic[T]):
    """Finds a code by itself, by its name, or by one of its synonyms, which are separated by commas."""

    def __init__(self, names: Mapping[T, str], synonyms: Mapping[T, str] | None = None) -> None:
        self.names = names
        meanings = defaultdict(set)
        for code, words in (synonyms or {}).items():
            for word in filter(None, map(_key, words.split(","))):
                meanings[word].add(code)
        self._codes = (
            {word: codes.pop() for word, codes in meanings.items() if len(codes) == 1}
            | {_key(name): code for code, name in names.items()}
            | {_key(str(code)): code for code in names}
        )

    def __call__(self, text: str) -> T:
        if (key := _key(text)) in self._codes:
            return self._codes[key]
        if not self.names:
            raise Refused(_("Aquí no se admite ningún valor. Deje la celda en blanco."))
        raise Refused(_("No se reconoce. Se admite: %(names)s.") % {"names": ", ".join(self.names.values())})


@lru_cache(4096)
def _key(text: str) -> str:
    """Folding alone would turn the code `3.0` into 30."""
    if number := re.fullmatch(r"0*([0-9]+)(?:[.,]0)?", text):
        return number[1]
    return text if re.fullmatch(r"[0-9.,+ -]+", text) else fold(text)

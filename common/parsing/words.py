"""Words, however they were typed."""

import unicodedata

from common.problems import Refused
from common.translation import gettext as _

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

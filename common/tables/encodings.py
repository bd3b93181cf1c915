"""From a text file's bytes to its text."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from common.problems import Problem, Refused
from common.translation import gettext as _

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x1a]")
_OTHER_DOCUMENT = re.compile(r"\s*(?:%PDF-|\{\\rtf|<\?xml|<!doctype|<html|<table)", re.IGNORECASE)
_OTHER_WORKBOOK = re.compile(r"\s*(?:MIME-Version:|<.*<(?:\w+:)?Workbook\b)", re.DOTALL)
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]")
_SAMPLE_SIZE = 4096
_PIECE_SIZE = 2**20
_DOS_END_OF_FILE = "\x1a"

_WINDOWS = "cp1252"
_OLDER = {"mac-roman": "Macintosh (Mac Roman)", "cp850": "MS-DOS (850)"}
_LETTERS_JUDGED = 2000
_LOWER, _UPPER = "a-zñç", "A-ZÑÇ"
# A character beyond ASCII, where Spanish or Catalan would have it.
_PLAUSIBLE = re.compile(
    rf"""
    (?<=[{_LOWER}{_UPPER}]) (?!(?<=en)á\b) [áéíóúàèòïü] (?![{_UPPER}]) | \b [áéíóúàèò] (?=[{_LOWER}])
    | (?<=[{_UPPER}]) [ÁÉÍÓÚÀÈÒÏÜ] (?![{_LOWER}]) | \b [ÁÉÍÓÚÀÈÒ] (?=[{_LOWER}{_UPPER}])
    | (?<=[aeiouráéíóúAEIOU]) ñ (?=[aeiouáéíóú]) | (?:\b|(?<=[AEIOURÁÉÍÓÚ])) Ñ (?=[AEIOUÁÉÍÓÚaeiou])
    | (?<=[aeiounrl]) ç (?=[aouàáóò]|\b) | (?<=[AEIOUNRL]) Ç (?=[AOUÀÁÓÒ]|\b)
    | (?<=[lL]) · (?=[lL])
    | (?<=\b[dlsnmtDLSNMTO]) [’´] (?=[aeiouhàèéíòóú{_UPPER}ÀÈÉÍÒÓÚ]) (?![ae]z\b|as?\b)
    | (?<=[0-9nNM.]) [ºª°] | (?<![^\W\d]) [€–—«“¿¡] | [»”…] (?!\w) | \xa0 (?![{_LOWER}])
    """,
    re.VERBOSE,
)


def decode(content: bytes) -> str:
    return TextFile(content).open().read()


def opening(content: bytes) -> str:
    """Enough of the text to tell what kind of file it is."""
    return content[:_SAMPLE_SIZE].decode(_wide_encoding(content) or "utf-8-sig", errors="replace")


class TextFile:
    """Checked at once, and decoded as it is read, so that a large file's text is never held whole."""

    def __init__(self, content: bytes, *, is_markup: bool = False) -> None:
        wide = _wide_encoding(content)
        self._content = content.removesuffix(
            _DOS_END_OF_FILE.encode(wide or "ascii").removeprefix(codecs.BOM_UTF16)
        )
        self._encoding = wide or _narrow_encoding(content)
        sample = opening(self._content)
        if _OTHER_WORKBOOK.match(sample):
            raise Refused(
                _(
                    "El archivo es una página web o un XML de Excel 2003. "
                    "Ábralo en Excel y guárdelo como XLSX."
                )
            )
        if len(_CONTROL_CHARACTERS.findall(sample)) > len(sample) / 20 or (
            not is_markup and _OTHER_DOCUMENT.match(sample)
        ):
            raise Refused(_("El archivo no es una tabla. Se admiten CSV, XLSX, XLS y ODS."))
        self.ends_its_line = True
        self._check()

    def open(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self._content), self._encoding, errors="replace", newline="")

    def pieces(self) -> Iterator[str]:
        return iter(partial(self.open().read, _PIECE_SIZE), "")

    def remarks(self) -> list[Problem]:
        if self._encoding not in _OLDER:
            return []
        message = _(
            "El archivo se ha leído con la codificación %(name)s. Compruebe las tildes y las eñes; "
            "si están mal, guárdelo como «CSV UTF-8»."
        )
        return [Problem(message % {"name": _OLDER[self._encoding]})]

    def _check(self) -> None:
        line = 1
        for piece in self.pieces():
            if damage := [place for letter in "\0\ufffd" if (place := piece.find(letter)) >= 0]:
                raise Refused(
                    _(
                        "La línea %(line)d tiene caracteres ilegibles: el archivo está dañado o mezcla "
                        "codificaciones. Corríjala y guárdelo como «CSV UTF-8»."
                    )
                    % {"line": line + piece.count("\n", 0, min(damage))}
                )
            line += piece.count("\n")
            self.ends_its_line = piece.rstrip(" ").endswith(("\n", "\r"))


def _wide_encoding(content: bytes) -> str | None:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    sample = content[:_SAMPLE_SIZE]
    # Without a mark, UTF-16 shows in Latin letters: every other byte is zero.
    if sample[1::2].count(0) > len(sample) / 3:
        return "utf-16-le"
    return "utf-16-be" if sample[::2].count(0) > len(sample) / 3 else None


def _narrow_encoding(content: bytes) -> str:
    if content.startswith(codecs.BOM_UTF8) or _UTF8_ACCENT.search(content):
        return "utf-8-sig"
    try:
        for _text in codecs.iterdecode(iter(partial(io.BytesIO(content).read, _PIECE_SIZE), b""), "utf-8"):
            pass
    except UnicodeDecodeError:
        return _likeliest_code_page(content)
    return "utf-8"


def _likeliest_code_page(content: bytes) -> str:
    """The one that spells the most words plausibly. Windows wins a tie."""
    places = (found.start() for found in islice(re.finditer(rb"[\x80-\xff]", content), _LETTERS_JUDGED))
    words = {content[max(place - 3, 0) : place].rjust(3) + content[place : place + 4] for place in places}
    return max(
        (_WINDOWS, *_OLDER),
        key=lambda name: sum(bool(_PLAUSIBLE.match(word.decode(name, "replace"), 3)) for word in words),
    )

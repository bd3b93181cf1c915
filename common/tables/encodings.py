"""From a text file's bytes to its text."""

import codecs
import re

from common.problems import Refused
from common.translation import gettext as _

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x1a]")
_OTHER_DOCUMENT = re.compile(r"\s*(?:%PDF-|\{\\rtf|<\?xml|<!doctype|<html|<table)", re.IGNORECASE)
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]")
_SAMPLE_SIZE = 4096
_DOS_END_OF_FILE = "\x1a"


def decode(content: bytes) -> str:
    encoding = _encoding(content)
    text = content.decode(encoding, errors="replace").removesuffix(_DOS_END_OF_FILE)
    sample = text[:_SAMPLE_SIZE]
    if len(_CONTROL_CHARACTERS.findall(sample)) > len(sample) / 20 or _OTHER_DOCUMENT.match(sample):
        raise Refused(_("El archivo no es una tabla. Se admiten CSV, XLSX, XLS y ODS."))
    if damage := re.search("[\x00\ufffd]", text):
        raise Refused(
            _(
                "La línea %(line)d tiene caracteres ilegibles: el archivo está dañado o mezcla "
                "codificaciones. Corríjala y guárdelo como «CSV UTF-8»."
            )
            % {"line": text.count("\n", 0, damage.start()) + 1}
        )
    return text


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    sample = content[:_SAMPLE_SIZE]
    # Without a mark, UTF-16 shows in Latin letters: every other byte is zero.
    if sample[1::2].count(0) > len(sample) / 3:
        return "utf-16-le"
    if sample[::2].count(0) > len(sample) / 3:
        return "utf-16-be"
    if content.startswith(codecs.BOM_UTF8) or _UTF8_ACCENT.search(content):
        return "utf-8-sig"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"

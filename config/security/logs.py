"""Keeps NIFs and IBANs out of the logs. It goes by shape, since a mistyped one identifies as well."""

import logging
import re

# In an address or a repr, a value may follow an escape such as %20 or \n with no break between.
_START = r"(?:(?<![A-Z0-9])(?!(?<=\\)[nrt])|(?<=%[0-9A-F]{2})|(?<=\\[nrt]))"
_GAP = r"(?:[ .+\xa0-]|%20)?"
_IBAN = re.compile(
    rf"{_START}(?:(?-i:[A-Z]{{2}}\d\d(?: ?[A-Z0-9]{{4}}){{3,7}}(?: ?[A-Z0-9]{{1,3}}\b)?)"
    rf"|[A-Z]{{2}}{_GAP}\d\d(?:{_GAP}[A-Z]{{4}})?(?:{_GAP}\d){{10,30}})",
    re.IGNORECASE,
)
_DIGITS = r"\d{1,2}\.?\d{3}\.?\d{3}"
_NIF = re.compile(
    rf"{_START}(?:ES)?(?:(?:[KLMXYZ]{_GAP})?{_DIGITS}{_GAP}[A-Z]|[A-W]{_GAP}{_DIGITS}(?:-?[0-9A-J])?)(?![A-Z0-9])",
    re.IGNORECASE,
)


def masked(text: str) -> str:
    return _NIF.sub("[NIF]", _IBAN.sub("[IBAN]", text))


class MaskIdentifiers(logging.Filter):
    """For a handler: on a logger, a filter misses the records of the loggers below it."""

    def filter(self, record: logging.LogRecord) -> bool:
        try:
            message = record.getMessage()
        except (TypeError, ValueError, KeyError):
            # Left to logging, a malformed call would have its arguments printed as they are.
            message = f"{record.msg} {record.args!r}"
        record.msg, record.args = masked(message), ()
        if record.exc_info and not record.exc_text:
            record.exc_text = logging.Formatter().formatException(record.exc_info)
        # Formatters print this text, where there is one, instead of formatting the exception again.
        record.exc_text = record.exc_text and masked(record.exc_text)
        record.stack_info = record.stack_info and masked(record.stack_info)
        return True

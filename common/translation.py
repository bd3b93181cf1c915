"""Gettext for the modules that must not import Django.

Source strings are Spanish, so on their own these modules speak Spanish. Once Django has started
they speak the reader's language.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

# How a compiled catalogue joins a context to its message.
_CONTEXT_MARK = "\x04"

_translate: Callable[[str], str] = str
_translate_to_all: Callable[[str], Sequence[str]] | None = None
_language: Callable[[], str | None] | None = None
_remembering: ContextVar[Callable[[str], str] | None] = ContextVar("remembering", default=None)


def translate_with(
    translator: Callable[[str], str],
    to_all: Callable[[str], Sequence[str]],
    language: Callable[[], str | None],
) -> None:
    global _translate, _translate_to_all, _language
    _translate, _translate_to_all, _language = translator, to_all, language


def current_language() -> str | None:
    """None while texts are left as they are in the source."""
    return _language() if _language else None


def gettext(message: str) -> str:
    return _translator()(message)


def _translator() -> Callable[[str], str]:
    return _remembering.get() or _translate


@contextmanager
def in_one_language() -> Iterator[None]:
    """For long work that repeats its messages and does not change language: each is translated once."""
    token = _remembering.set(cache(_translate))
    try:
        yield
    finally:
        _remembering.reset(token)


def pgettext(context: str, message: str) -> str:
    """A text that the context does not list, such as one that an office typed, comes back as it is."""
    translated = _translator()(f"{context}{_CONTEXT_MARK}{message}")
    return message if _CONTEXT_MARK in translated else translated


def in_every_language(message: str, context: str = "") -> set[str]:
    """For reading what someone typed, whichever language they were shown."""
    key = f"{context}{_CONTEXT_MARK}{message}" if context else message
    translations = _translate_to_all(key) if _translate_to_all else ()
    return {message, *(text for text in translations if _CONTEXT_MARK not in text)}


def gettext_noop(message: str) -> str:
    """Mark a string for translation when it is shown, not when it is defined."""
    return message


def pgettext_noop(context: str, message: str) -> str:
    return message

"""Gettext for the modules that must not import Django.

Source strings are Spanish, so on their own these modules speak Spanish. Once Django has started
they speak the reader's language.
"""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def translate_with(translator: Callable[[str], str]) -> None:
    global _translate
    _translate = translator


def gettext(message: str) -> str:
    return _translate(message)


def gettext_noop(message: str) -> str:
    """Mark a string for translation when it is shown, not when it is defined."""
    return message

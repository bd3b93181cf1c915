"""Bringing a catalogue up to date, and finding what is wrong with one."""

import re
from collections.abc import Iterable, Iterator

import polib

_PLACEHOLDER = re.compile(r"%%|%\(\w+\)[-#0 +]*[0-9.]*[a-z]|\{\w*\}|</?[a-z]+\b")

Key = tuple[str, str, str]


def _key(entry: polib.POEntry) -> Key:
    return entry.msgctxt or "", entry.msgid, entry.msgid_plural


def updated(known: Iterable[polib.POEntry], messages: Iterable[polib.POEntry], language: str) -> polib.POFile:
    """Nothing is guessed: a changed text starts blank. One line a text keeps differences readable."""
    kept = {_key(entry): entry for entry in known if not entry.fuzzy and not entry.obsolete}
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.metadata = {
        "Language": language,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": "nplurals=2; plural=(n != 1);",
    }
    for message in sorted(messages, key=_key):
        # xgettext's format flags are left out: it takes «% del» for a placeholder.
        entry = polib.POEntry(
            msgctxt=message.msgctxt,
            msgid=message.msgid,
            msgid_plural=message.msgid_plural,
            msgstr_plural={0: "", 1: ""} if message.msgid_plural else {},
            comment=message.comment,
        )
        if before := kept.get(_key(message)):
            entry.msgstr, entry.msgstr_plural = before.msgstr, before.msgstr_plural
        catalogue.append(entry)
    return catalogue


def faults(catalogue: Iterable[polib.POEntry], messages: Iterable[polib.POEntry]) -> Iterator[str]:
    wanted, entries = set(map(_key, messages)), {_key(entry): entry for entry in catalogue}
    for key in sorted(wanted | entries.keys()):
        entry = entries.get(key)
        if key not in wanted or (entry is not None and entry.obsolete):
            yield f"stale: {key[1]}"
        elif entry is None or not all(translation for _source, translation in _forms(entry)):
            yield f"missing: {key[1]}"
        elif entry.fuzzy:
            yield f"fuzzy: {key[1]}"
        elif any(
            _placeholders(source, source) != _placeholders(text, source) for source, text in _forms(entry)
        ):
            yield f"placeholders differ: {key[1]}"


def _forms(entry: polib.POEntry) -> list[tuple[str, str]]:
    if not entry.msgid_plural:
        return [(entry.msgid, entry.msgstr)]
    return [
        (text, entry.msgstr_plural.get(form, ""))
        for form, text in enumerate((entry.msgid, entry.msgid_plural))
    ]


def _placeholders(text: str, source: str) -> set[str]:
    """In a text that is formatted, a lone `%` counts too, since it would break the formatting."""
    found = set(_PLACEHOLDER.findall(text))
    is_formatted = any(mark.startswith("%") for mark in _PLACEHOLDER.findall(source))
    return found | {"%"} if is_formatted and "%" in _PLACEHOLDER.sub("", text) else found

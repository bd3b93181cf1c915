"""The references in a line's words. Only whole tokens count: R-0000012 does not name R-000001."""

import re

_TOKEN = re.compile(r"[^\W_ºª](?:[^\Wºª]|[./-](?=\w))*")
_RECEIPT = re.compile(r"R-?([0-9]{6,9})(?:/([0-9]{1,2}))?", re.IGNORECASE)
_ORDER = re.compile(r"(?<![0-9a-f])[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12}(?![0-9a-f])")
_OTHER_DOCUMENT = re.compile(r"(L|RP|RA)-([0-9]{6,9})", re.IGNORECASE)
_MOST = 200


def tokens(text: str) -> set[str]:
    """As written, and in capitals. Banks also use the slash to separate fields."""
    words = _TOKEN.findall(text)[:_MOST]
    words += [part for word in words if "/" in word for part in word.split("/") if "-" in part]
    return {*words, *(word.upper() for word in words)}


def receipts(text: str) -> dict[int, int | None]:
    """Each one's number, with the instalment if that is named."""
    found = filter(None, map(_RECEIPT.fullmatch, sorted(tokens(text), key=len)))
    return {int(it[1]): int(it[2]) if it[2] else None for it in found}


def numbers(text: str, prefix: str) -> set[int]:
    """Of the settlements or the batches that have that prefix."""
    found = filter(None, map(_OTHER_DOCUMENT.fullmatch, tokens(text)))
    return {int(it[2]) for it in found if it[1].upper() == prefix}


def order_ids(text: str) -> set[str]:
    return {found.replace("-", "") for found in _ORDER.findall(text.lower())[:_MOST]}

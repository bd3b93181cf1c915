"""The one search of lists, autocompletes and the API: blind to accents and case on both databases.

Each word becomes a regular expression that lists the spellings of its letters. So it needs no
extension or locale, and no folded column that a bulk write could leave behind.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar
from uuid import UUID

from django.contrib.admin.utils import get_fields_from_path
from django.db import models
from django.db.models import Exists, F, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Concat
from django.db.models.lookups import Regex

from common.lookups import Among, Ids, ids_split
from common.parsing.words import fold
from common.problems import Refused

Records = TypeVar("Records", bound=QuerySet[Any])
Reader = Callable[[str, str], Q]
"""From a field's path and what was typed to a condition. Raises Refused if it is no such identifier."""

_LONGEST_TEXT = 200
_WORDS = re.compile(r'"([^"]+)"|([^\s,"]+)')
_END_OF_LATIN = 0x250
_readers: dict[Any, Reader] = {}
_never_in_words: set[Any] = set()
_shared: ContextVar[dict[Any, tuple[Ids, Ids]]] = ContextVar("shared_matches")


def register_identifier(model: type[models.Model], name: str, read: Reader, *, in_words: bool) -> None:
    """Declare a field that is written in several forms. `in_words` lets any word match a part of it."""
    field = model._meta.get_field(name)
    _readers[field] = read
    if not in_words:
        _never_in_words.add(field)


def search(records: Records, paths: Sequence[str], text: str) -> Records:
    """The records with the identifier that `text` spells, or else with each of its words in some field.

    `paths` name fields as a filter does (`holder__name`). No record is repeated, and a blank text keeps all.
    """
    if not (text := unicodedata.normalize("NFC", text).strip()):
        return records
    if len(text) > _LONGEST_TEXT or "\x00" in text:
        return records.none()
    fields = {path: get_fields_from_path(records.model, path)[-1] for path in paths}
    if identified := _identified(records.model, fields, text):
        return records.filter(identified)
    worded = [path for path, field in fields.items() if _is_worded(field)]
    words = [phrase or word for phrase, word in _WORDS.findall(text)]
    return records.filter(_with_words(records.model, worded, words)) if worded and words else records.none()


@contextmanager
def sharing_matches() -> Iterator[None]:
    """For searching several lists at once: the policies that they all hang from are matched only once."""
    token = _shared.set({})
    try:
        yield
    finally:
        _shared.reset(token)


def _is_worded(field: Any) -> bool:
    return field not in _never_in_words and not isinstance(field, models.UUIDField)


def _identified(model: Any, fields: dict[str, Any], text: str) -> Q | None:
    conditions = []
    for path, field in fields.items():
        if field in _readers:
            with suppress(Refused):
                conditions.append(_readers[field](path, text))
        elif isinstance(field, models.UUIDField):
            # A bank shows it without hyphens.
            with suppress(ValueError):
                conditions.append(Q((path, UUID(text))))
    if not conditions:
        return None
    # A policy's number may happen to look like an identifier.
    conditions += (Q((path, text)) for path, field in fields.items() if isinstance(field, models.CharField))
    # A union lets each condition use its index, which an OR across joins does not.
    first, *others = (model._base_manager.filter(item).order_by().values("pk") for item in conditions)
    return Q(pk__in=first.union(*others))


def _with_words(model: Any, paths: Sequence[str], words: Sequence[str]) -> Q:
    # Match each policy once, rather than once for each of its parcels.
    parent, route = model, []
    while relation := _shared_relation(parent, paths):
        parent, paths = relation.related_model, [path.partition("__")[2] for path in paths]
        route.append(relation.name)
    known, sought = _shared.get({}), (parent, tuple(paths), tuple(words))
    if sought not in known:
        # Found here, once: a list would match every row twice, to count them and for its page.
        has_words = Q(*(_has_word(parent, paths, word) for word in words))
        known[sought] = ids_split(parent._base_manager.all(), has_words)
    (matching, others), to_parent = known[sought], "__".join(route) or "pk"
    if matching.size <= others.size:
        return Q(Among(to_parent, matching))
    # For a word that most have, it is less work to leave out the rest.
    return ~Q(Exists(model._base_manager.filter(Among(to_parent, others), pk=OuterRef("pk"))))


def _shared_relation(model: Any, paths: Sequence[str]) -> Any:
    """The parent that every record has and every path leads through, if there is one."""
    relation = model._meta.get_field(paths[0].partition("__")[0])
    leads_through = all(path.startswith(f"{relation.name}__") for path in paths)
    return relation if leads_through and relation.concrete and not relation.null else None


def _has_word(model: Any, paths: Sequence[str], word: str) -> Q:
    pattern = "".join(_PATTERNS.get(sign) or re.escape(sign) for sign in word)
    found, texts = Q(pk__in=[]), []
    for path in paths:
        *relations, field = get_fields_from_path(model, path)
        if isinstance(field, models.IntegerField):
            found |= Q((f"{path}__in", [int(word)] if word.isdecimal() and len(word) < 10 else []))
        elif any(relation.one_to_many or relation.many_to_many for relation in relations):
            found |= Q(pk__in=model._base_manager.filter(Q((f"{path}__regex", pattern))).values("pk"))
        else:
            texts += [F(path), Value("\n")]
    if texts:
        # Starting a match costs more than running it, so a row's texts are matched as one.
        found |= Q(Regex(Concat(*texts, output_field=models.TextField()), pattern))
    return found


def _patterns() -> dict[str, str]:
    spellings: dict[str, str] = defaultdict(str)
    for letter in filter(str.isalpha, map(chr, range(_END_OF_LATIN))):
        spellings[fold(letter)] += letter
    patterns = {letter: f"[{letters}]" for letters in spellings.values() for letter in letters}
    # The Catalan l·l, and the signs that people type, swap or leave out: S.L., d'Urgell, 12.345.678.
    patterns |= {letter: f"{patterns[letter]}·?" for letter in "lL"}
    return patterns | {".": r"\.?", "·": "·?", "-": "[- ]"} | dict.fromkeys("'’´", "['’´]")


_PATTERNS = _patterns()

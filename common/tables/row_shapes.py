"""What a row looks like, before any column says what it should hold."""

import re
from collections.abc import Iterable
from datetime import date
from enum import Enum, auto
from functools import lru_cache

from common.parsing.words import fold
from common.tables.cells import Cell

_FIGURE = re.compile(r"[-+€ ]*[0-9][0-9., ]*(?:[%€]|kg|ha| [^\W\d]+\.?)?", re.IGNORECASE)
_DATE = re.compile(r"[0-9]{1,4}([/.-])\w{1,4}\1(?:[0-9]{2}|[0-9]{4})(?:[ T].*)?")
_TOTAL = r"(?:gran |grand )?(?:sub-?)?total(?:es|s)?|sum(?:as?|es)?|sumatorio"
_TOTAL_ALONE = re.compile(
    rf"\W*(?:{_TOTAL})(?: (?:general(?:es|s)?|total(?:es|s)?|global))?\W*", re.IGNORECASE
)
_TOTAL_OF = re.compile(
    rf"\W*(?:{_TOTAL})(?:[ :(].*)?\W*|.* (?:total|resultado|resultat|result)", re.IGNORECASE
)
_RULE = re.compile(r"(?:```|~~~)\w*|[-=_*]{3,}")
_UNSPLIT_CELLS = re.compile(r"(?:[;,|\t]\S.*?){2}|(?:;.*?){2}")


class Shape(Enum):
    BLANK = auto()
    FIGURE = auto()
    DATE = auto()
    CODE = auto()
    WORDS = auto()


def shape_of(cell: Cell) -> Shape:
    if isinstance(cell, str):
        return _text_shape(cell)
    if cell is None:
        return Shape.BLANK
    return Shape.DATE if isinstance(cell, date) else Shape.WORDS if isinstance(cell, bool) else Shape.FIGURE


@lru_cache(4096)
def _text_shape(text: str) -> Shape:
    if _DATE.fullmatch(text):
        return Shape.DATE
    if _FIGURE.fullmatch(text):
        return Shape.FIGURE
    return Shape.CODE if re.search("[0-9]", text) else Shape.WORDS


def has_figures(cells: Iterable[Cell]) -> bool:
    return any(shape_of(cell) in (Shape.FIGURE, Shape.DATE) for cell in cells)


def likeness(cells: list[Cell], sample: list[Cell]) -> float:
    """The share of the sample's filled cells that have one of the same shape in this row."""
    alike = sum(
        model is not None and shape_of(cell) is shape_of(model)
        for cell, model in zip(cells, sample, strict=False)
    )
    return alike / max(sum(model is not None for model in sample), 1)


def is_total_label(cell: Cell, *, alone: bool = False) -> bool:
    """`Total general` stands alone. `Total 000123` does not, and neither does `Total Frutas SL`."""
    return isinstance(cell, str) and bool((_TOTAL_ALONE if alone else _TOTAL_OF).fullmatch(cell))


def is_note(cells: list[Cell]) -> bool:
    """Whether it is a lone sentence or a rule, and not a row of data whose cells were never split."""
    filled = [cell for cell in cells if cell is not None]
    texts = [cell for cell in filled if isinstance(cell, str)]
    if len(texts) == len(filled) and texts and all(map(_RULE.fullmatch, texts)):
        return True
    if len(filled) != 1 or not texts or _UNSPLIT_CELLS.search(texts[0][:200]):
        return False
    parts = list(filter(None, map(fold, texts[0].split())))
    return len(parts) >= 2 and sum(map(str.isalpha, parts)) * 2 >= len(parts)

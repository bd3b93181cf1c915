"""One value of each kind of cell, from its stored text to the reader's words and back."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from common import formats
from common.parsing.dates import parse_date
from common.parsing.numbers import parse_typed_number
from common.parsing.words import fold, parse_flag
from common.problems import Refused
from common.translation import gettext as _
from tariffs.rulebook.cells import Cell, Code, Day, Either, Flag, Number, Several, Word
from tariffs.rulebook.names import Catalogue, term_catalogue

_MOST_LISTED = 12
_CODE_AND_NAME = re.compile(r"([0-9]+) ?\(([^;]*)\)")


@dataclass(frozen=True)
class Spelling:
    """`places` names the numbers of a column of provinces, comarcas or municipalities."""

    catalogues: Mapping[str, Catalogue]
    places: Mapping[str, str]

    def show(self, cell: Cell, text: str) -> str:
        """A text that the cell does not take is shown as it is, so that it can be corrected."""
        if not _takes(cell, text):
            return text
        match cell:
            case Either(first, second):
                return self.show(first if _takes(first, text) else second, text)
            case Word(terms):
                return term_catalogue(terms).labels[text]
            case Flag():
                return _("Sí") if cell.parse(text) else _("No")
            case Day():
                return formats.day(text)
            case Number() if text in self.places:
                return f"{text} ({self.places[text]})"
            case Number():
                return formats.number(text, places=6, min_places=len(text.partition(".")[2]))
            case Code():
                return self._catalogue(cell).labels.get(text, text)
        return text

    def read(self, cell: Cell, typed: str) -> str:
        with suppress(Refused):
            if (text := self._stored(cell, typed)) and _takes(cell, text):
                return text
        raise Refused(_("se espera %(accepted)s") % {"accepted": self.accepted(cell)})

    def _stored(self, cell: Cell, typed: str) -> str | None:
        match cell:
            case Either(first, second):
                with suppress(Refused):
                    return self.read(first, typed)
                return self.read(second, typed)
            case Word(terms):
                return term_catalogue(terms).code_of(typed)
            case Flag():
                return "yes" if parse_flag(typed) else "no"
            case Day():
                return parse_date(typed).isoformat()
            case Number():
                return self._number(cell, typed)
            case Code():
                catalogue = self._catalogue(cell)
                return catalogue.code_of(typed) or (None if catalogue.closed else typed)
        return typed

    def _number(self, cell: Number, typed: str) -> str | None:
        labelled = _CODE_AND_NAME.fullmatch(typed)
        name = fold(labelled[2] if labelled else typed)
        named = [code for code, place in self.places.items() if fold(place) == name]
        if labelled:
            # With the code of one place and the name of another, either may be the one meant.
            return labelled[1] if not named or labelled[1] in named else None
        if len(named) == 1:
            return named[0]
        number = parse_typed_number(typed)
        return str(int(number)) if cell.whole and number == int(number) else f"{number:f}"

    def accepted(self, cell: Cell) -> str:
        match cell:
            case Several(item):
                return self.accepted(item)
            case Either(first, second):
                words = {"first": self.accepted(first), "second": self.accepted(second)}
                return _("%(first)s, o %(second)s") % words
            case Day():
                return _("una fecha que exista, como 31/10/2025")
            case Number() if self.places:
                example = self.show(cell, next(iter(self.places)))
                return _("un código, un nombre, o ambos si concuerdan, como %(one)s") % {"one": example}
            case Number():
                limits = {"low": formats.number(cell.low), "high": formats.number(cell.high)}
                if cell.whole:
                    return _("un entero de %(low)s a %(high)s") % limits
                return _("un número de %(low)s a %(high)s") % limits
            case Code() if not self._catalogue(cell).closed:
                return cell.accepted()
            case Code() | Word() | Flag():
                labels = self.choices(cell) or [_("(aún no hay ninguno en su tabla)")]
                listed = labels[:_MOST_LISTED] + ["…"] * (len(labels) > _MOST_LISTED)
                return _("uno de: %(words)s") % {"words": "; ".join(listed)}
        return cell.accepted()

    def choices(self, cell: Cell) -> list[str]:
        match cell:
            case Several(item):
                return self.choices(item)
            case Either(first, second):
                return self.choices(first) + self.choices(second)
            case Word(terms):
                return list(term_catalogue(terms).labels.values())
            case Flag():
                return [_("Sí"), _("No")]
            case Code():
                return list(self._catalogue(cell).labels.values())
        return [self.show(cell, code) for code in self.places]

    def _catalogue(self, cell: Code) -> Catalogue:
        return self.catalogues.get(cell.defined_in) or Catalogue()


def _takes(cell: Cell, text: str) -> bool:
    try:
        cell.parse(text)
    except Refused:
        return False
    return True

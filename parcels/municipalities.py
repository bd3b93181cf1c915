"""Finding a municipality's SIGPAC code from its name or from INE's code."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from common.parsing.words import fold
from common.problems import Refused
from parcels.models import Municipality

_WORD_ARTICLES = "el|la|los|las|els|les|es|sa|ses|o|a|os|as"
_LEADING_ARTICLE = re.compile(rf"^(?:(?:{_WORD_ARTICLES}) |[ls]['’´`])", re.IGNORECASE)
_TRAILING_ARTICLE = re.compile(rf"(.+?) ?[,(] ?({_WORD_ARTICLES}|[ls]['’´`]?)\)?", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,9}|[0-9]{4,5}[ -][0-9]")
_HYPHENATED_PROVINCES = (1, 20, 31, 48)
"""Where a hyphen may part two languages, as in Vitoria-Gasteiz."""
_LAST_CODE = 999
# What each digit of INE's code adds to its check digit, by position.
_INE_WEIGHTS = ("0246813579", "0382741596", "0123456789", "0246813579", "0382741596")


@dataclass(frozen=True, slots=True, order=True)
class _Town:
    code: int
    name: str


_Index = dict[str, set[_Town]]


class MunicipalityNames:
    """Read once, when first needed, for a whole file."""

    def __init__(self) -> None:
        self._provinces: dict[int, _Province] = {}

    def code(self, province: int, text: str) -> int:
        """A number up to 999 is SIGPAC's own code, and needs no table. A longer one is INE's."""
        text = " ".join(text.split())
        number = int(fold(text)) if _NUMBER.fullmatch(text) else None
        if number == 0:
            raise Refused(_("Escriba el nombre del municipio, o su código SIGPAC, de 1 a 999."))
        if number and number <= _LAST_CODE:
            return number
        towns = self._towns_of(province)
        found = towns.by_ine_code(number) if number else towns.by_name(text)
        if len(found) > 1:
            raise Refused(
                _("Puede ser más de un municipio: %(names)s. Escriba su código SIGPAC.")
                % {"names": ", ".join(f"{town.name} ({town.code})" for town in sorted(found))}
            )
        if not found:
            raise Refused(
                _("No está en la tabla de municipios de la provincia %(province)d. Escriba su código SIGPAC.")
                % {"province": province}
            )
        return next(iter(found)).code

    def _towns_of(self, province: int) -> "_Province":
        if province not in self._provinces:
            self._provinces[province] = _Province(province)
        if not self._provinces[province].rows:
            message = _(
                "La tabla de municipios no tiene ninguno de la provincia %(province)d. Cárguela en "
                "Territorio, o escriba el código SIGPAC del municipio, de 1 a 999, que no es el del INE."
            )
            raise Refused(message % {"province": province})
        return self._provinces[province]


class _Province:
    def __init__(self, code: int) -> None:
        self.code = code
        listed = Municipality.objects.filter(province=code).values_list("code", "name", "ine_code")
        self.rows = {_Town(number, name): ine_code for number, name, ine_code in listed}

    def by_ine_code(self, number: int) -> set[_Town]:
        """The province tells a lost zero from a check digit."""
        if number // 10_000 == self.code:
            number, digit = divmod(number, 10)
            if digit != _check_digit(number):
                raise Refused(_("El dígito de control del código INE no cuadra. Revise sus cifras."))
        if number // 1000 != self.code:
            message = _(
                "No es un código SIGPAC, de 1 a 999, ni un código INE de la provincia %(province)d. Revíselo."
            )
            raise Refused(message % {"province": self.code})
        return {town for town, ine_code in self.rows.items() if ine_code == f"{number:05}"}

    def by_name(self, text: str) -> set[_Town]:
        """A town's whole name wins over another's half, and a half over a name with no article."""
        whole, halves, bare = self._indexes
        given = _halves(text)
        return whole.get(fold("".join(given))) or {
            town for half in given for town in halves.get(fold(half)) or bare.get(_bare(half)) or ()
        }

    @cached_property
    def _indexes(self) -> tuple[_Index, _Index, _Index]:
        whole: _Index = defaultdict(set)
        halves: _Index = defaultdict(set)
        bare: _Index = defaultdict(set)
        for town in self.rows:
            whole[fold("".join(_halves(town.name)))].add(town)
            for half in _halves(town.name):
                halves[fold(half)].add(town)
                for short in self._short_forms(half):
                    bare[short].add(town)
        return whole, halves, bare

    def _short_forms(self, name: str) -> Iterator[str]:
        forms = [name, name.partition("(")[0]]
        if self.code in _HYPHENATED_PROVINCES:
            forms += name.split("-")
        return filter(None, map(_bare, forms))


def _halves(name: str) -> list[str]:
    """The name in each language, with its article in front."""
    return [_article_first(half.strip()) for half in name.split("/")]


def _article_first(name: str) -> str:
    if not (match := _TRAILING_ARTICLE.fullmatch(name)):
        return name
    article = fold(match[2])
    return f"{article}'{match[1]}" if article in ("l", "s") else f"{article} {match[1]}"


def _bare(name: str) -> str:
    return fold(_LEADING_ARTICLE.sub("", name))


def _check_digit(ine_code: int) -> int:
    digits = map(int, f"{ine_code:05}")
    return -sum(int(weights[digit]) for weights, digit in zip(_INE_WEIGHTS, digits, strict=True)) % 10

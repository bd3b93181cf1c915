"""The words of a file, as the codes that a plan and the territory tables give them."""

import re
from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

from common.importing.columns import storable
from common.languages import offered_languages
from common.parsing.words import Words
from parcels.models import Province
from policies.models import InsuredParcel
from tariffs.models import PlanVersion
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.facts import NOT_INSURED
from tariffs.rulebook.vocabulary import Destination, Option, PriceClass, Term, Training, Zone
from tariffs.services.rulebooks import rulebook_of

_PROVINCE_SYNONYMS = {
    1: "Araba, Araba/Álava",
    3: "Alacant, Alicante/Alacant, Alacant/Alicante",
    7: "Baleares, Islas Baleares, Balears, Balears Illes",
    12: "Castelló, Castellón/Castelló, Castelló/Castellón",
    15: "La Coruña, Coruña, Coruña A",
    17: "Gerona",
    20: "Guipúzcoa",
    22: "Osca",
    25: "Lérida",
    26: "Rioja, Rioja La",
    31: "Nafarroa",
    32: "Orense",
    35: "Palmas Las",
    38: "Tenerife",
    44: "Terol",
    46: "Valencia/València",
    48: "Vizcaya",
    50: "Saragossa",
}


def term_words(terms: type[Term], synonyms: Mapping[Any, str]) -> Words[str]:
    return Words({term.value: term.source_label for term in terms}, {str(k): v for k, v in synonyms.items()})


ZONES = term_words(
    Zone, {Zone.ONE: "1, Zona 1, Zone I", Zone.TWO: "2, Zona 2, Zone II", Zone.THREE: "3, Zona 3, Zone III"}
)
DESTINATIONS = term_words(
    Destination,
    {
        Destination.STANDARD: "Estándar, Estàndard, Fresco, Fresc, Calidad estándar",
        Destination.HIGH: "Alta, Calidad alta, Qualitat alta, High quality",
    },
)
TRAININGS = term_words(
    Training, {Training.BUSH: "Vas", Training.TRELLIS: "Espatllera", Training.PERGOLA: "Emparrat"}
)
PRICE_CLASSES = term_words(
    PriceClass,
    {
        PriceClass.STANDARD: "Estándar, Tradicional, Conventional",
        PriceClass.ORIGIN: "DO, DOP, Denominación de origen, Denominació d'origen",
        PriceClass.ORGANIC: "Ecológico, Ecològic, Eco",
    },
)
LANGUAGES = Words(
    dict(offered_languages()),
    {
        "es": "Español, Castellà, Espanyol, Spanish",
        "ca": "Catalán, Valenciano, Valencià",
        "en": "Inglés, Anglès",
    },
)


def province_words() -> Words[int]:
    return Words(dict(Province.objects.values_list("code", "name")), _PROVINCE_SYNONYMS)


def catalogue_words(book: Rulebook, table: str, only: Collection[str] | None = None) -> Words[str]:
    rows = {code: row for code, row in book[table].entries.items() if only is None or code in only}
    synonyms = {code: row.values.get("synonyms") or "" for code, row in rows.items()}
    return Words({code: row["name"] for code, row in rows.items()}, synonyms)


class PlanWords:
    """What a published plan calls its modules, choices, crops, varieties and installations."""

    def __init__(self, version: PlanVersion) -> None:
        self.plan = version.plan
        self.book = book = rulebook_of(version)
        modules = book.names("modules")
        codes = {code: code for code in modules}
        spelled = {code: f"Módulo {code}, Mòdul {code}, Module {code}" for code in modules}
        self.modules = Words(codes, spelled)
        self.previous_modules = Words(
            codes | {NOT_INSURED: "Ninguno"}, spelled | {NOT_INSURED: "No asegurada, Cap, No assegurada"}
        )
        self.crops = catalogue_words(book, "crops")
        self.installations = catalogue_words(book, "installations")
        self._measures = catalogue_words(book, "measures")
        self.varieties = (
            catalogue_words(book, "varieties")
            if book["varieties"].rows
            else partial(storable, InsuredParcel._meta.get_field("variety"))
        )
        self.choices = {option: catalogue_words(book, "choices", self._offered(option)) for option in Option}

    def measures(self, text: str) -> list[str]:
        """One measure's name may itself hold commas, so several are parted by `+`, `;` or `|`."""
        return sorted({self._measures(part.strip()) for part in re.split(r"[+;|]", text) if part.strip()})

    def _offered(self, option: Option) -> set[str]:
        return {code for row in self.book["options"].branches.get(option, ()) for code in row["offered"]}

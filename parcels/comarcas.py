"""The comarcas' names, for showing a number and for reading a name."""

import re
from collections import defaultdict
from functools import cached_property

from django.utils.translation import gettext as _

from common.parsing.words import Words, fold
from common.problems import Refused
from parcels.models import Comarca
from parcels.services import shipped_comarcas

_ARTICLE = re.compile(r"^(el|la|les|los|las) ", re.IGNORECASE)


def number_or_name(text: str) -> int | str:
    """A name stays as it is, since only its province can tell its number."""
    if any(map(str.isalpha, text)):
        return text
    if not (number := re.fullmatch(r"0*([1-9][0-9]?)(?:[.,]0{1,2})?", text)):
        raise Refused(_("Escriba el nombre de la comarca, o su número, de 1 a 99."))
    return int(number[1])


class ComarcaNames:
    """Read once, when first needed, for a whole page or file."""

    def __init__(self) -> None:
        self._words: dict[int, Words[int]] = {}

    @cached_property
    def _rows(self) -> list[tuple[int, int, str, str]]:
        rows = Comarca.objects.values_list("province", "number", "name", "province__name")
        return sorted(rows, key=lambda row: (fold(row[3]), fold(row[2])))

    @cached_property
    def provinces(self) -> dict[int, str]:
        """Those that have any comarca, in alphabetical order."""
        return {code: province for code, _number, _name, province in self._rows}

    @cached_property
    def _names(self) -> dict[int, dict[int, str]]:
        names: dict[int, dict[int, str]] = defaultdict(dict)
        for code, number, name, _province in self._rows:
            names[code][number] = name
        return names

    def within(self, province: int) -> dict[int, str]:
        return self._names.get(province, {})

    def name(self, province: int, number: int) -> str:
        return self.within(province).get(number) or _("%(number)s (desconocida)") % {"number": number}

    def labels(self, province: int) -> dict[int, str]:
        """With the number, which is what the insurer's papers give."""
        return {number: f"{name} ({number})" for number, name in self.within(province).items()}

    def number(self, province: int, name: str) -> int:
        if not self.within(province):
            raise Refused(_("Esta provincia no tiene comarcas. Añádalas en su lista, o escriba el número."))
        if province not in self._words:
            self._words[province] = Words(self.labels(province), self._spellings(province))
        return self._words[province](name)

    def _spellings(self, province: int) -> dict[int, str]:
        shipped, spellings = shipped_comarcas(), {}
        for number, name in self.within(province).items():
            bare = _ARTICLE.sub("", name)
            forms = [name, bare, f"el {bare}", f"la {bare}", f"{number} {name}"]
            # An office that renamed it may mean another comarca by this number.
            if (row := shipped.get((province, number))) and row["name"] == name:
                forms.append(row["decree_name"])
            spellings[number] = ",".join(form.replace(",", " ") for form in forms)
        return spellings

    def warning(self, province: int, number: int) -> str:
        """Blank for a comarca that has a name."""
        if number in self.within(province):
            return ""
        message = _(
            "La provincia no tiene ninguna comarca %(number)s. Se guarda así: "
            "corríjala, o añádala a la lista de comarcas."
        )
        return message % {"number": number}

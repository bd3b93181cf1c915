"""Which recintos to keep of a layer that has too many: the insured ones, or those of some municipalities."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from common import formats
from common.problems import Problem, Refused
from parcels.importing.columns import PARTS
from parcels.insured import insured_references
from parcels.sigpac import SigpacReference

_PART_NAMES = [part.name for part in PARTS]
_UNREADABLE = "?"
_TOWNS_NAMED = 20


class Selection:
    """For one reading of one layer. `municipalities` are a province and SIGPAC's code."""

    def __init__(self, *, insured: bool = False, municipalities: Collection[tuple[int, int]] = ()) -> None:
        self._towns = {f"{province}:{code}" for province, code in municipalities}
        self._insured = insured_references() if insured else set()
        self._met_towns: set[str] = set()
        self._met_insured: set[str] = set()
        self._unreadable = 0

    def keeps(self, parts: Sequence[str]) -> bool:
        town, parcel = ":".join(parts[:2]), ":".join(parts[:6])
        self._met_towns.add(town)
        insured = self._insured.intersection((parcel, ":".join(parts)))
        self._met_insured |= insured
        is_kept = bool(insured) or town in self._towns
        self._unreadable += not is_kept and _UNREADABLE in parts
        return is_kept

    def check_municipalities(self) -> None:
        """Once the layer is read. A code that it lacks is most often INE's, or another province's."""
        if absent := sorted(self._towns - self._met_towns):
            message = _(
                "El archivo no tiene recintos de %(absent)s. Use el código SIGPAC del municipio, "
                "que no es el del INE. El archivo trae: %(found)s."
            )
            found = sorted(self._met_towns)
            named = ", ".join(found[:_TOWNS_NAMED]) + ("…" if len(found) > _TOWNS_NAMED else "")
            raise Refused(message % {"absent": ", ".join(absent), "found": named})

    def warnings(self) -> Iterator[Problem]:
        """Once the layer is read."""
        if self._unreadable:
            message = _("Elementos descartados por no tener una referencia SIGPAC legible: %(count)s.")
            yield Problem(message % {"count": formats.number(self._unreadable)})
        lacking = defaultdict(list)
        for reference in sorted(self._insured - self._met_insured):
            if (town := ":".join(reference.split(":")[:2])) in self._met_towns:
                lacking[town].append(reference)
        message = _(
            "Referencias aseguradas del municipio %(town)s que no están en el archivo: %(references)s."
        )
        for town, references in lacking.items():
            yield Problem(message % {"town": town, "references": ", ".join(references)})


def reference_parts(attributes: Mapping[str, Any]) -> list[str]:
    """From a feature's attributes, by column name. Only the features that are kept get the full checks."""
    if whole := attributes.get("sigpac"):
        try:
            return str(SigpacReference.parse(str(whole))).split(":")
        except Refused:
            return [_UNREADABLE] * len(_PART_NAMES)
    return [_number(str(attributes.get(name)), name) for name in _PART_NAMES]


@lru_cache(maxsize=2**15)
def _number(value: str, name: str) -> str:
    text = value.strip().removesuffix(".0")
    if text in ("", "None", "nan") and name in ("agregado", "zona"):
        return "0"
    return (text.lstrip("0") or "0") if text.isascii() and text.isdecimal() else _UNREADABLE

"""Where a parcel is: its SIGPAC reference, province, municipality and comarca."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any, Self

from django.utils.translation import gettext as _

from common.importing.entries import Entry
from common.importing.intake import Intake
from common.parsing.words import fold
from common.problems import Refused
from common.tables import Row
from parcels.comarcas import ComarcaNames
from parcels.models import Municipality
from parcels.municipalities import MunicipalityNames
from parcels.sigpac import SigpacReference
from policies.importing.columns import PLACE
from policies.importing.words import province_words
from policies.models import InsuredParcel
from policies.services.comarcas import Place, usual_comarcas

_PARTS = {
    "provincia": "province",
    "municipio": "municipality",
    "agregado": "aggregate",
    "zona_sigpac": "zone",
    "poligono": "polygon",
    "parcela_sigpac": "parcel",
    "recinto": "recinto",
}
_LOCATING = ("sigpac", "provincia", "municipio", "comarca")
_NEEDED_PARTS = ("provincia", "municipio", "poligono", "parcela_sigpac")


def municipality_code(text: str) -> int | str:
    """A name stays as it is, since only its province can tell its code."""
    if not (text.isascii() and text.isdecimal()):
        return fold(text)
    if len(text) > 9 or not 1 <= int(text) <= 999:
        raise Refused(_("Escriba el código SIGPAC del municipio, de 1 a 999, que no es el del INE."))
    return int(text)


class Places:
    def __init__(self, rows: Sequence[Row] = ()) -> None:
        towns = Municipality.objects.values_list("province", "code", "comarca")
        self._comarcas = {(province, code): comarca for province, code, comarca in towns}
        self._names, self._code_of = ComarcaNames(), cache(MunicipalityNames().code)
        self._usual: dict[Place, int | None] = {}
        self._entered: set[tuple[Place, int]] = set()
        self._told: set[Place] = set()
        self._whole_file = lambda: (tuple(row[name] for name in _LOCATING) for row in rows)
        self.take(rows)

    @classmethod
    def of_file(cls, intake: Intake) -> Self:
        """For all its parts, each of which it must `take`."""
        places = cls()
        places._whole_file = partial(intake.whole_file, *_LOCATING)  # type: ignore[assignment]
        return places

    def take(self, rows: Sequence[Row]) -> None:
        """Reads names before the rows of a parcel are compared, so that a name agrees with its number."""
        self.references: set[SigpacReference] = set()
        for row in rows:
            row.values["municipio"], row.values["comarca"] = self._numbers(*map(row.values.get, _LOCATING))

    def _numbers(self, reference: Any, province: Any, town: Any, comarca: Any) -> tuple[Any, Any]:
        """What is not found stays a text, and is reported once the parcel's province is certain."""
        province = reference.province if reference else province
        if isinstance(town, str) and province:
            with suppress(Refused):
                code = self._code_of(province, town)
                # Beside a reference, a name is only a label, and towns merge and change their names.
                town = town if reference and not town.isdecimal() else code
        if isinstance(comarca, str):
            with suppress(Refused):
                comarca = self._names.number(province, comarca)
        return town, comarca

    def locate(self, entry: Entry, stored: InsuredParcel | None) -> dict[str, Any]:
        """The parcel's fields, or none if its place is in error."""
        reference = self._reference(entry)
        if not _is_sound(entry):
            return {}
        if reference:
            self.references.add(reference)
            place = _place(str(reference), reference.province, reference.municipality)
        elif stored and stored.sigpac and entry.intake.present.isdisjoint(("sigpac", "poligono")):
            place = _place(stored.sigpac, stored.province_id, stored.municipality)
            if isinstance(entry["municipio"], str) and entry["municipio"].isdecimal():
                entry.intake.interpret(
                    entry.row("municipio"), "municipio", partial(self._code_of, stored.province_id)
                )
            _check_parts(entry, {"provincia": stored.province_id, "municipio": stored.municipality})
        else:
            place = self._without_reference(entry, stored)
        return place | {"comarca": self._comarca(entry, place, stored)} if _is_sound(entry) else {}

    def _reference(self, entry: Entry) -> SigpacReference | None:
        if reference := entry["sigpac"]:
            _check_parts(entry, {name: getattr(reference, part) for name, part in _PARTS.items()})
            self._check_town(entry, reference)
        elif _is_sound(entry) and any(entry[name] for name in ("poligono", "parcela_sigpac", "recinto")):
            reference = self._from_parts(entry)
        if reference and reference.recinto is None:
            message = _("La referencia no indica el recinto. Se guarda así, y no reduce la indemnización.")
            entry.warn("sigpac" if entry["sigpac"] else "recinto", message)
        return reference

    def _from_parts(self, entry: Entry) -> SigpacReference | None:
        for name in _NEEDED_PARTS:
            if entry[name] is None:
                entry.error(name, _("Falta esta parte de la referencia SIGPAC."))
        if entry["zona"] and entry.row("zona").written("zona").isdecimal() and entry["zona_sigpac"] is None:
            entry.error(
                "zona", _("Es la zona de helada: escriba I, II o III. La del SIGPAC va en zona_sigpac.")
            )
        municipality = self._municipality(entry, entry["provincia"])
        if not municipality or not _is_sound(entry):
            return None
        try:
            return SigpacReference(
                entry["provincia"],
                municipality,
                entry["agregado"] or 0,
                entry["zona_sigpac"] or 0,
                entry["poligono"],
                entry["parcela_sigpac"],
                entry["recinto"],
            )
        except Refused as refusal:
            for problem in refusal.problems:
                entry.error("sigpac", problem.message)
            return None

    def _without_reference(self, entry: Entry, stored: InsuredParcel | None) -> dict[str, Any]:
        province = entry["provincia"]
        if stored and "provincia" not in entry.intake.present:
            province = stored.province_id
        if province is None:
            entry.error(
                "provincia", _("Sin referencia SIGPAC, indique la provincia, por su código o su nombre.")
            )
        entry.warn("sigpac", _("La parcela no tiene referencia SIGPAC, lo que reduce su indemnización."))
        if stored and stored.province_id == province and "municipio" not in entry.intake.present:
            return _place("", province, stored.municipality)
        return _place("", province, self._municipality(entry, province))

    def _municipality(self, entry: Entry, province: int | None) -> int | None:
        if not isinstance(name := entry["municipio"], str):
            return name
        try:
            return self._code_of(province, name) if province else None
        except Refused as refusal:
            entry.error("municipio", str(refusal))
            return None

    def _check_town(self, entry: Entry, reference: SigpacReference) -> None:
        if not isinstance(name := entry["municipio"], str):
            return
        if name.isdecimal():
            self._municipality(entry, reference.province)
            return
        with suppress(Refused):
            if (code := self._code_of(reference.province, name)) != reference.municipality:
                message = _("Es el municipio %(code)d, y se guarda el de la referencia SIGPAC, el %(own)d.")
                entry.warn("municipio", message % {"code": code, "own": reference.municipality})

    def _comarca(self, entry: Entry, place: dict[str, Any], stored: InsuredParcel | None) -> int | None:
        town = (place["province_id"], place["municipality"])
        if (
            stored
            and "comarca" not in entry.intake.present
            and (stored.province_id, stored.municipality) == town
        ):
            return stored.comarca
        if isinstance(entry["comarca"], str):
            entry.intake.interpret(entry.row("comarca"), "comarca", partial(self._names.number, town[0]))
            if not entry["comarca"]:
                return None
        given, listed = entry["comarca"], self._comarcas.get(town)
        if not (number := given or listed):
            return self._proposed(entry, town)
        if warning := self._names.warning(town[0], number):
            entry.warn("comarca", warning)
        elif listed and number != listed:
            message = _("La tabla de municipios da la comarca %(name)s. Se guarda la del archivo.")
            entry.warn("comarca", message % {"name": self._names.name(town[0], listed)})
        return number

    def _proposed(self, entry: Entry, town: Place) -> int | None:
        if town not in self._usual and town[1]:
            self._look_up_usual(town)
        if not (number := self._usual.get(town)):
            message = _(
                "La tabla de municipios no da la comarca de esta parcela, y no hay otras parcelas del "
                "municipio que coincidan en una conocida. Escriba su nombre o su número."
            )
            entry.error("comarca", message)
        elif town not in self._told:
            self._told.add(town)
            message = _(
                "Se toma %(name)s, la comarca de otras parcelas del municipio %(town)s, "
                "para todas sus filas que no la indican."
            )
            names = {"name": self._names.name(town[0], number), "town": "{}:{}".format(*town)}
            entry.warn("comarca", message % names)
        return number

    def _look_up_usual(self, town: Place) -> None:
        """For the whole file at once. Its own rows count as answers."""
        towns, provinces = {town}, province_words()
        for reference, province, name, comarca in self._whole_file() if not self._usual else ():
            with suppress(Refused):
                province = provinces(province) if isinstance(province, str) else province
                code, number = self._numbers(reference, province, name, comarca)
                place = (reference.province, reference.municipality) if reference else (province, code)
                if isinstance(place[1], int):
                    towns.add(place)
                    if isinstance(number, int):
                        self._entered.add((place, number))
        self._usual |= dict.fromkeys(towns) | usual_comarcas(towns, entered=self._entered)


def _is_sound(entry: Entry) -> bool:
    return entry.intake.is_sound(entry.rows, PLACE)


def _place(sigpac: str, province: int | None, municipality: int | None) -> dict[str, Any]:
    return {"sigpac": sigpac, "province_id": province, "municipality": municipality}


def _check_parts(entry: Entry, parts: dict[str, int | None]) -> None:
    for name, part in parts.items():
        if isinstance(entry[name], int) and entry[name] != part:
            message = _("Contradice a la referencia SIGPAC, que dice %(part)s. Deben coincidir.")
            entry.error(name, message % {"part": "—" if part is None else part})

"""Where a parcel is: its SIGPAC reference, province, municipality and comarca."""

from typing import Any

from django.utils.translation import gettext as _

from common.importing.entries import Entry
from common.parsing.words import fold
from common.problems import Refused
from parcels.models import Municipality
from parcels.sigpac import SigpacReference
from policies.importing.columns import PLACE
from policies.models import InsuredParcel

_PARTS = {
    "provincia": "province",
    "municipio": "municipality",
    "agregado": "aggregate",
    "zona_sigpac": "zone",
    "poligono": "polygon",
    "parcela_sigpac": "parcel",
    "recinto": "recinto",
}
_NEEDED_PARTS = ("provincia", "municipio", "poligono", "parcela_sigpac")


def municipality_code(text: str) -> int | str:
    """A name stays as it is, since only its province can tell its code."""
    if not (text.isascii() and text.isdecimal()):
        return fold(text)
    if len(text) > 9 or not 1 <= int(text) <= 999:
        raise Refused(_("Escriba el código SIGPAC del municipio, de 1 a 999, que no es el del INE."))
    return int(text)


class Places:
    def __init__(self) -> None:
        self.references: set[SigpacReference] = set()
        towns = list(Municipality.objects.values_list("province", "code", "name", "comarca"))
        self._comarcas = {(province, code): comarca for province, code, _name, comarca in towns}
        self._codes = {(province, fold(name)): code for province, code, name, _comarca in towns}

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
            _check_parts(entry, {"provincia": stored.province_id, "municipio": stored.municipality})
        else:
            place = self._without_reference(entry, stored)
        return place | {"comarca": self._comarca(entry, place, stored)} if _is_sound(entry) else {}

    def _reference(self, entry: Entry) -> SigpacReference | None:
        if reference := entry["sigpac"]:
            _check_parts(entry, {name: getattr(reference, part) for name, part in _PARTS.items()})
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
        if province and (province, name) not in self._codes:
            entry.error("municipio", _("No está en la tabla de municipios. Escriba su código SIGPAC."))
        return self._codes.get((province or 0, name))

    def _comarca(self, entry: Entry, place: dict[str, Any], stored: InsuredParcel | None) -> int | None:
        town = (place["province_id"], place["municipality"])
        given, listed = entry["comarca"], self._comarcas.get(town)
        if (
            stored
            and "comarca" not in entry.intake.present
            and (stored.province_id, stored.municipality) == town
        ):
            return stored.comarca
        if not given and not listed:
            message = _("La tabla de municipios no da la comarca de esta parcela. Escriba su número.")
            entry.error("comarca", message)
        elif given and listed and given != listed:
            message = _("La tabla de municipios da la comarca %(number)d. Se guarda la del archivo.")
            entry.warn("comarca", message % {"number": listed})
        return given or listed


def _is_sound(entry: Entry) -> bool:
    return entry.intake.is_sound(entry.rows, PLACE)


def _place(sigpac: str, province: int | None, municipality: int | None) -> dict[str, Any]:
    return {"sigpac": sigpac, "province_id": province, "municipality": municipality}


def _check_parts(entry: Entry, parts: dict[str, int | None]) -> None:
    for name, part in parts.items():
        if isinstance(entry[name], int) and entry[name] != part:
            message = _("Contradice a la referencia SIGPAC, que dice %(part)s. Deben coincidir.")
            entry.error(name, message % {"part": "—" if part is None else part})

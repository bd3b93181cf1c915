"""The parcels and installations of a file of declarations."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from common import formats
from common.importing.batch import Batch, fetch
from common.importing.entries import Entry
from common.importing.intake import Intake, grouped
from common.tables import Row
from parcels.services import register_recintos
from policies.importing import columns
from policies.importing.magnitudes import check_price, check_yield
from policies.importing.places import Places
from policies.models import Declaration, Installation, InsuredParcel

_INSTALLATION_NAMES = [column.name for column in (columns.INSTALLATION_NUMBER, *columns.INSTALLATION)]
_NEEDED_BY_INSTALLATION = ("tipo_instalacion", "capital_instalacion", "edad_instalacion")


class Goods:
    def __init__(
        self, intake: Intake, stored_declarations: Collection[int], places: Places | None = None
    ) -> None:
        self.intake = intake
        self.parcels = Batch(InsuredParcel, intake)
        self.installations = Batch(Installation, intake)
        self._places = places or Places.of_file(intake)
        self._places.take(intake.rows)
        self._labels = _("Superficie"), _("Producción asegurada"), _("Valor asegurado"), _("Instalaciones")
        self._stored: dict[int, dict[int, InsuredParcel]] = defaultdict(dict)
        for parcel in fetch(InsuredParcel.objects.all(), "declaration", stored_declarations):
            self._stored[parcel.declaration_id][parcel.number] = parcel
        installations = fetch(Installation.objects.all(), "parcel__declaration", stored_declarations)
        self._stored_installations = {(item.parcel_id, item.number): item for item in installations}

    def read(
        self, declaration: Declaration, rows: Sequence[Row]
    ) -> tuple[list[InsuredParcel], dict[int, Entry]]:
        """The policy's parcels as they would stand, less those in error, and the file's entry for each."""
        parcels = dict(self._stored.get(declaration.pk, {}))
        entries = {}
        for number, parcel_rows in grouped(rows, "parcela").items():
            installation_rows = self._by_installation(parcel_rows)
            entry = entries[number] = Entry(self.intake, parcel_rows, columns.PARCEL)
            if parcel := self._parcel(declaration, entry, parcels.pop(number, None)):
                parcels[number] = parcel
                for installation, row in installation_rows.items():
                    self._installation(parcel, installation, row)
        return list(parcels.values()), entries

    def _by_installation(self, rows: Sequence[Row]) -> dict[int, Row]:
        """A parcel has several rows only to list several installations."""
        seen: dict[int, Row] = {}
        for row in rows:
            named = any(row[name] or name in row.faulty for name in _INSTALLATION_NAMES)
            number = (row["instalacion"] or 1) if named else 0
            if (first := seen.setdefault(number, row)) is not row:
                message = _(
                    "La parcela ya está en la fila %(row)d. Solo se repite con otro número de instalación."
                )
                self.intake.error(row, "parcela", message % {"row": first.number})
        return {number: row for number, row in seen.items() if number}

    def _parcel(
        self, declaration: Declaration, entry: Entry, stored: InsuredParcel | None
    ) -> InsuredParcel | None:
        place = self._places.locate(entry, stored)
        self._check_quantities(entry, stored)
        check_price(entry)
        if entry["superficie_ha"]:
            check_yield(entry, "produccion_kg", entry["superficie_ha"])
        if not place or not entry.is_sound:
            return None
        values = entry.values(stored) | place
        parcel = self.parcels.put(stored, values, declaration=declaration, number=entry["parcela"])
        area, kilos, value, _capital = self._labels
        self.intake.add_total(area, formats.HECTARES, parcel.area_ha)
        self.intake.add_total(kilos, formats.KILOS, parcel.insured_kg)
        self.intake.add_total(value, formats.EUROS, parcel.insured_value)
        return parcel

    def _check_quantities(self, entry: Entry, stored: InsuredParcel | None) -> None:
        if not self.intake.is_sound(entry.rows, columns.QUANTITIES):
            return
        kilos, seedlings, complementary = (
            entry[column.name]
            if column.name in self.intake.present
            else getattr(stored, column.attribute, None)
            for column in columns.QUANTITIES
        )
        if (kilos is None) == (seedlings is None):
            entry.error("produccion_kg", _("Indique los kilos o los plantones, y solo uno de los dos."))
        elif seedlings is not None and complementary:
            entry.error("complementario_kg", _("Los plantones no llevan complementario. Déjelo en blanco."))

    def _installation(self, parcel: InsuredParcel, number: int, row: Row) -> None:
        stored = self._stored_installations.get((parcel.pk, number))
        for name in _NEEDED_BY_INSTALLATION:
            if not stored or name in self.intake.present:
                self.intake.require(row, name, _("Una instalación necesita su tipo, su capital y su edad."))
        entry = Entry(self.intake, [row], columns.INSTALLATION)
        if self.intake.is_sound([row], columns.INSTALLATION):
            item = self.installations.put(stored, entry.values(stored), parcel=parcel, number=number)
            self.intake.add_total(self._labels[-1], formats.EUROS, item.capital)

    def installations_by_parcel(self) -> dict[int, list[Installation]]:
        """After saving, by the parcel's id. It includes those that are stored and missing from the file."""
        by_parcel = defaultdict(list)
        for item in (*self._stored_installations.values(), *self.installations.created):
            by_parcel[item.parcel_id].append(item)
        return by_parcel

    def changed_declarations(self) -> set[int]:
        """Before saving, when a new declaration still has no id."""
        parcels = [*self.parcels.created, *self.parcels.changed]
        parcels += (item.parcel for item in (*self.installations.created, *self.installations.changed))
        return {parcel.declaration_id for parcel in parcels if parcel.declaration_id}

    def save(self) -> None:
        self.parcels.save()
        self.installations.save()
        register_recintos(self._places.references)

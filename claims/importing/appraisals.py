"""What a file of appraisals says of each parcel and of each policy as a whole."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from claims.fieldwork.appraisals import save_loaded
from claims.importing import columns
from claims.importing.checks import note_nets_before
from claims.importing.losses import Losses
from claims.models import Appraisal, Findings
from common import formats
from common.importing.batch import Batch, fetch
from common.importing.entries import Entry
from common.importing.intake import Intake, grouped
from common.tables import Row
from policies.importing.magnitudes import check_yield
from policies.models import Declaration, InsuredParcel


class Appraisals:
    def __init__(self, intake: Intake, ids: Sequence[int]) -> None:
        self.intake = intake
        self._area, self._kilos = _("Superficie de las parcelas"), _("Producción esperada")
        self.appraisals = Batch(Appraisal, intake)
        self.losses = Losses(intake, ids)
        self.findings = Batch(Findings, intake)
        self._parcels: dict[int, dict[int, InsuredParcel]] = defaultdict(dict)
        parcels = InsuredParcel.objects.only("declaration", "number", "area_ha", "seedlings")
        for parcel in fetch(parcels, "declaration", ids):
            self._parcels[parcel.declaration_id][parcel.number] = parcel
        self._appraisals = {
            item.parcel_id: item for item in fetch(Appraisal.objects.all(), "parcel__declaration", ids)
        }
        self._findings = {
            item.declaration_id: item for item in fetch(Findings.objects.all(), "declaration", ids)
        }

    def read(self, declaration: Declaration, rows: Sequence[Row]) -> None:
        parcels = self._parcels[declaration.pk]
        sound: list[Row] = []
        for number, parcel_rows in grouped(rows, "parcela").items():
            if parcel := parcels.get(number):
                parcel.declaration = declaration
                sound += self._read_parcel(parcel, parcel_rows)
            else:
                message = _("La póliza no tiene esta parcela. Tiene: %(numbers)s.") % {
                    "numbers": _listed(parcels)
                }
                for row in parcel_rows:
                    self.intake.error(row, "parcela", message)
        self.losses.read(declaration, parcels, sound)
        self._read_findings(declaration, rows)

    def _read_parcel(self, parcel: InsuredParcel, rows: Sequence[Row]) -> Sequence[Row]:
        """The parcel's rows if all are sound, since its damages are judged together."""
        entry = Entry(self.intake, rows, columns.APPRAISAL)
        if parcel.seedlings is not None and entry["produccion_esperada_kg"] is not None:
            entry.error("produccion_esperada_kg", _("Es una parcela de plantones. Deje la celda en blanco."))
        else:
            check_yield(entry, "produccion_esperada_kg", parcel.area_ha)
        if any(entry[column.name] is not None for column in columns.WORK):
            for name in ("labor", "fecha_labor"):
                self.intake.require(
                    entry.row(name), name, _("El embolsado o el aclareo necesita labor y fecha_labor.")
                )
        for row in rows:
            self.losses.check(parcel, row)
        if not self.intake.is_sound(rows):
            return []
        stored = self._appraisals.get(parcel.pk)
        values = entry.values(stored)
        self.intake.add_total(self._area, formats.HECTARES, parcel.area_ha)
        self.intake.add_total(self._kilos, formats.KILOS, entry["produccion_esperada_kg"])
        # A damage entered by hand may have no appraisal, and an empty one would add nothing to it.
        is_stated = any(value is not None for value in values.values())
        if stored or is_stated or parcel.pk not in self.losses.damaged_parcels:
            self.appraisals.put(stored, values, parcel=parcel)
        return rows

    def _read_findings(self, declaration: Declaration, rows: Sequence[Row]) -> None:
        entry, stored = Entry(self.intake, rows, columns.FINDINGS), self._findings.get(declaration.pk)
        values = entry.values(stored) | self._uninsured_installations(rows)
        is_stated = any(values.values()) or entry["prima_pagada"] is not None
        if entry.is_sound and values and (stored or is_stated):
            findings = self.findings.put(stored, values, declaration=declaration)
            if (findings.premium_paid is None) != (findings.premium_due is None):
                entry.error("prima_pagada", _("La regla de equidad necesita prima_pagada y prima_debida."))

    def _uninsured_installations(self, rows: Sequence[Row]) -> dict[str, Any]:
        kind, value = columns.UNINSURED_KIND.name, columns.UNINSURED_VALUE.name
        for row in rows:
            if row[kind] or row[value]:
                for name in (kind, value):
                    self.intake.require(
                        row, name, _("Una instalación sin asegurar necesita su tipo y su valor.")
                    )
        return {
            f"uninsured_installations.{code}": Entry(self.intake, kind_rows, [columns.UNINSURED_VALUE])[value]
            for code, kind_rows in grouped(rows, kind).items()
        }

    def save(self) -> set[int]:
        """Returns the ids of the declarations that changed."""
        losses = self.losses
        written: tuple[Batch[Any], ...] = (
            *(self.appraisals, losses.claims, losses.damages, losses.installation_damages, self.findings),
        )
        records = (record for batch in written for record in (*batch.created, *batch.changed))
        note_nets_before(self.intake, {record.owner_id for record in records})
        return save_loaded(written, by=self.intake.by)


def _listed(numbers: Mapping[int, Any]) -> str:
    ordered = [str(number) for number in sorted(numbers)]
    return ", ".join(ordered if len(ordered) <= 12 else [*ordered[:10], "…", ordered[-1]]) or _("ninguna")

"""The claims of a file of appraisals, with their damages to crops and to installations."""

from collections.abc import Collection, Mapping, Sequence

from django.utils.translation import gettext as _

from claims.importing import columns
from claims.models import Claim, Damage, InstallationDamage
from claims.notices.progress import damages_locked
from common import formats
from common.importing.batch import Batch, fetch
from common.importing.entries import Entry
from common.importing.intake import Intake, grouped
from common.tables import Row
from policies.models import Declaration, Installation, InsuredParcel
from tariffs.rulebook.vocabulary import Guarantee

_DAMAGE = (*columns.DAMAGE, columns.EXCLUSION)
_INSTALLATION_DAMAGE = (*columns.INSTALLATION_DAMAGE, columns.EXCLUSION)


class Losses:
    def __init__(self, intake: Intake, declaration_ids: Collection[int]) -> None:
        self.intake = intake
        self.claims = Batch(Claim, intake)
        self.damages = Batch(Damage, intake)
        self.installation_damages = Batch(InstallationDamage, intake)
        self._claims = {
            (claim.declaration_id, claim.risk, claim.occurred_on): claim
            for claim in fetch(
                Claim.objects.exclude(state=Claim.State.WITHDRAWN), "declaration", declaration_ids
            )
        }
        self._damages = {
            (damage.claim_id, damage.parcel_id, damage.guarantee): damage
            for damage in fetch(Damage.objects.all(), "claim__declaration", declaration_ids)
        }
        self.damaged_parcels = {damage.parcel_id for damage in self._damages.values()}
        self._installations = {
            (item.parcel_id, item.number): item
            for item in fetch(Installation.objects.all(), "parcel__declaration", declaration_ids)
        }
        self._installation_damages = {
            (damage.claim_id, damage.installation_id): damage
            for damage in fetch(InstallationDamage.objects.all(), "claim__declaration", declaration_ids)
        }

    def check(self, parcel: InsuredParcel, row: Row) -> None:
        """Whether the row's damage fits its parcel."""
        if (
            row["garantia"] not in (None, Guarantee.INSTALLATIONS)
            and row["riesgo"]
            and not self._is_counted(parcel, row)
        ):
            self.intake.require(row, "dano_pct", _("Falta el daño de este riesgo: un porcentaje de 0 a 100."))
        if (row["superficie_afectada_ha"] or 0) > parcel.area_ha:
            message = _("No puede superar la superficie de la parcela, %(area)s.")
            self.intake.error(
                row, "superficie_afectada_ha", message % {"area": formats.hectares(parcel.area_ha)}
            )
        if row["dano_pct"] is not None and (row["dano_calidad_pct"] or 0) > row["dano_pct"]:
            self.intake.error(row, "dano_calidad_pct", _("Es una parte del daño, y no puede superarlo."))
        if (
            row["garantia"] == Guarantee.INSTALLATIONS
            and (parcel.pk, row["instalacion"]) not in self._installations
        ):
            message = _("La parcela no tiene asegurada la instalación %(number)d. Revise su número.")
            self.intake.error(row, "instalacion", message % {"number": row["instalacion"]})

    def _is_counted(self, parcel: InsuredParcel, row: Row) -> bool:
        """Whether the row's damage is stored as a field count, which no column can hold."""
        claim = self._claims.get((parcel.declaration_id, row["riesgo"], row["fecha_siniestro"]))
        stored = claim and self._damages.get((claim.pk, parcel.pk, row["garantia"]))
        return bool(stored and stored.measure)

    def read(
        self, declaration: Declaration, parcels: Mapping[int, InsuredParcel], rows: Sequence[Row]
    ) -> None:
        """Takes only sound rows."""
        claims = {}
        for (risk, day), claim_rows in grouped(rows, "riesgo", "fecha_siniestro").items():
            stored = self._claims.get((declaration.pk, risk, day))
            values = Entry(self.intake, claim_rows, columns.CLAIM).values(stored)
            if stored and (stored.inspection_due_on or stored.exemption):
                # A blank cell does not undo a notice that the office registered.
                values = {name: value for name, value in values.items() if value}
            if stored and values.get("notified_on", stored.notified_on) != stored.notified_on:
                self._refuse_if_locked(stored, claim_rows[0], "fecha_comunicacion")
            claims[risk, day] = self.claims.put(
                stored, values, declaration=declaration, risk=risk, occurred_on=day
            )
        for row in rows:
            if claim := claims.get((row["riesgo"], row["fecha_siniestro"])):
                read = (
                    self._installation_damage if row["garantia"] == Guarantee.INSTALLATIONS else self._damage
                )
                written = self._written_count()
                read(claim, parcels[row["parcela"]], row)
                if self._written_count() > written:
                    self._refuse_if_locked(claim, row, "riesgo")

    def _written_count(self) -> int:
        crops, installations = self.damages, self.installation_damages
        return (
            len(crops.created) + len(crops.changed) + len(installations.created) + len(installations.changed)
        )

    def _refuse_if_locked(self, claim: Claim, row: Row, column: str) -> None:
        if claim.state == Claim.State.DISPUTED:
            self.intake.error(row, column, damages_locked(claim))

    def _damage(self, claim: Claim, parcel: InsuredParcel, row: Row) -> None:
        stored = self._damages.get((claim.pk, parcel.pk, row["garantia"]))
        entry = Entry(self.intake, [row], _DAMAGE)
        values = entry.values(stored)
        if stored and stored.measure and row["dano_pct"] not in (None, stored.pct):
            entry.warn("dano_pct", _("Este porcentaje sustituye al conteo de campo que había guardado."))
            values["measure"] = None
        self.damages.put(stored, values, claim=claim, parcel=parcel, guarantee=row["garantia"])

    def _installation_damage(self, claim: Claim, parcel: InsuredParcel, row: Row) -> None:
        installation = self._installations[parcel.pk, row["instalacion"]]
        installation.parcel = parcel
        stored = self._installation_damages.get((claim.pk, installation.pk))
        entry = Entry(self.intake, [row], _INSTALLATION_DAMAGE)
        damage = self.installation_damages.put(
            stored, entry.values(stored), claim=claim, installation=installation
        )
        if damage.cover_cost and None in (damage.cover_age_months, damage.cover_life_months):
            entry.error("coste_cubierta", _("Necesita edad_cubierta_meses y vida_cubierta_meses."))

"""The claims of a file of appraisals, with their damages to crops and to installations."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from claims.importing import columns
from claims.importing.corrections import CORRECTS, Likeness, StoredDamage, likenesses
from claims.models import Claim, Damage, InstallationDamage
from claims.models.claims import CLAIM_WORKFLOW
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

Place = tuple[int, str]
"""The id of a parcel or of an installation, and the guarantee."""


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
        self._installations = {
            (item.parcel_id, item.number): item
            for item in fetch(Installation.objects.all(), "parcel__declaration", declaration_ids)
        }
        self._damages: dict[tuple[int, Place], StoredDamage] = {}
        self._of_claim: dict[int, list[StoredDamage]] = defaultdict(list)
        self._at: dict[Place, list[StoredDamage]] = defaultdict(list)
        self.damaged_parcels: set[int] = set()
        for damage in fetch(Damage.objects.all(), "claim__declaration", declaration_ids):
            self.damaged_parcels.add(damage.parcel_id)
            self._index(damage, (damage.parcel_id, damage.guarantee))
        for harm in fetch(InstallationDamage.objects.all(), "claim__declaration", declaration_ids):
            self._index(harm, (harm.installation_id, Guarantee.INSTALLATIONS))

    @cached_property
    def _claims_by_id(self) -> dict[int, Claim]:
        return {claim.pk: claim for claim in self._claims.values()}

    def _index(self, damage: StoredDamage, place: Place) -> None:
        if claim := self._claims_by_id.get(damage.claim_id):
            damage.claim = claim
            self._damages[claim.pk, place] = damage
            self._of_claim[claim.pk].append(damage)
            self._at[place].append(damage)

    def _place(self, parcel: InsuredParcel, row: Row) -> Place:
        if row["garantia"] == Guarantee.INSTALLATIONS:
            return self._installations[parcel.pk, row["instalacion"]].pk, Guarantee.INSTALLATIONS
        return parcel.pk, row["garantia"]

    def _stored(self, parcel: InsuredParcel, row: Row) -> Any:
        claim = self._claims.get((parcel.declaration_id, row["riesgo"], row["fecha_siniestro"]))
        return claim and self._damages.get((claim.pk, self._place(parcel, row)))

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
        return bool((stored := self._stored(parcel, row)) and stored.measure)

    def read(
        self, declaration: Declaration, parcels: Mapping[int, InsuredParcel], rows: Sequence[Row]
    ) -> None:
        """Takes only sound rows."""
        losses = grouped(rows, "riesgo", "fecha_siniestro")
        stored = {row.number: self._stored(parcels[row["parcela"]], row) for row in rows if row["riesgo"]}
        places = {row.number: self._place(parcels[row["parcela"]], row) for row in rows if row["riesgo"]}
        stated = {id(damage) for damage in stored.values()}
        omitted = {
            place: [damage for damage in self._at.get(place, ()) if id(damage) not in stated]
            for place in places.values()
        }
        claims = {}
        for (risk, day), claim_rows in losses.items():
            claim, values = self._claims.get((declaration.pk, risk, day)), {}
            new = [(row, omitted[places[row.number]]) for row in claim_rows if not stored[row.number]]
            for likeness in likenesses(new):
                answer, old = likeness.ask(self.intake), likeness.claim
                if not answer:
                    values["may_correct"] = old
                elif answer == CORRECTS:
                    stored |= {
                        row.number: it for row, it in zip(likeness.rows, likeness.damages, strict=True)
                    }
                    is_whole = len(likeness.damages) == len(self._of_claim[old.pk])
                    is_whole &= (old.risk, old.occurred_on) not in losses
                    if is_whole and not claim:
                        claim, values = old, values | {"risk": risk, "occurred_on": day}
                    else:
                        self._give_up(likeness, is_whole=is_whole)
            claims[risk, day] = self._claim(declaration, claim, claim_rows, values)
        for row in rows:
            if claim := claims.get((row["riesgo"], row["fecha_siniestro"])):
                read = (
                    self._installation_damage if row["garantia"] == Guarantee.INSTALLATIONS else self._damage
                )
                written = self._written_count()
                read(claim, parcels[row["parcela"]], row, stored[row.number])
                if self._written_count() > written:
                    self._refuse_if_locked(claim, row, "riesgo")

    def _claim(
        self, declaration: Declaration, stored: Claim | None, rows: Sequence[Row], more: dict[str, Any]
    ) -> Claim:
        entry, first = Entry(self.intake, rows, columns.CLAIM), rows[0]
        values = entry.values(stored)
        if not stored:
            identity = {"risk": first["riesgo"], "occurred_on": first["fecha_siniestro"]}
            return self.claims.put(None, values | more, declaration=declaration, **identity)
        if stored.inspection_due_on or stored.exemption:
            # A blank cell does not undo a notice that the office registered.
            values = {name: value for name, value in values.items() if value}
        notified_on = values.get("notified_on", stored.notified_on)
        if notified_on != stored.notified_on:
            self._refuse_if_locked(stored, first, "fecha_comunicacion")
        if "occurred_on" in more:
            self._refuse_if_locked(stored, first, "fecha_siniestro")
            if notified_on and notified_on < more["occurred_on"]:
                message = _("El siniestro que corrige se comunicó antes, el %(day)s. Revise las dos fechas.")
                self.intake.error(first, "fecha_siniestro", message % {"day": formats.day(notified_on)})
                return stored
        return self.claims.put(stored, values | more, declaration=declaration)

    def _give_up(self, likeness: Likeness, *, is_whole: bool) -> None:
        """A claim whose damages, or some of them, are moving to another."""
        old = likeness.claim
        if old.state != Claim.State.APPRAISED or old.parcels.exists() or old.inspections.exists():
            message = _(
                "El siniestro %(claim)s se tramitó aquí, y un fichero no puede repartir sus daños. "
                "Corríjalo en su página."
            )
            self.intake.error(likeness.rows[0], "fecha_siniestro", message % {"claim": old.reference})
        elif is_whole:
            self.claims.put(old, {"state": CLAIM_WORKFLOW.moves["discard"].target})

    def _written_count(self) -> int:
        crops, installations = self.damages, self.installation_damages
        return (
            len(crops.created) + len(crops.changed) + len(installations.created) + len(installations.changed)
        )

    def _refuse_if_locked(self, claim: Claim, row: Row, column: str) -> None:
        if claim.state == Claim.State.DISPUTED:
            self.intake.error(row, column, damages_locked(claim))

    def _damage(self, claim: Claim, parcel: InsuredParcel, row: Row, stored: Damage | None) -> None:
        entry = Entry(self.intake, [row], _DAMAGE)
        values = entry.values(stored)
        if stored and stored.measure and row["dano_pct"] not in (None, stored.pct):
            entry.warn("dano_pct", _("Este porcentaje sustituye al conteo de campo que había guardado."))
            values["measure"] = None
        self.damages.put(stored, values | {"claim": claim}, parcel=parcel, guarantee=row["garantia"])

    def _installation_damage(
        self, claim: Claim, parcel: InsuredParcel, row: Row, stored: InstallationDamage | None
    ) -> None:
        installation = self._installations[parcel.pk, row["instalacion"]]
        installation.parcel = parcel
        entry = Entry(self.intake, [row], _INSTALLATION_DAMAGE)
        damage = self.installation_damages.put(
            stored, entry.values(stored) | {"claim": claim}, installation=installation
        )
        if damage.cover_cost and None in (damage.cover_age_months, damage.cover_life_months):
            entry.error("coste_cubierta", _("Necesita edad_cubierta_meses y vida_cubierta_meses."))

"""Signed actas. `Inspection.content` is the whole document, so that it reads the same for good.

Numbers are exact text ("22.5", "100/3") and dates are YYYY-MM-DD. Fields are named as in
docs/cases.md. A key marked `?` is left out when it is blank or false.

    insurer        name, nif, address, contact
    holder         name, nif, address, language
    policy         number, plan (its name), module
    claim          reference, risk (its code), occurred_on, notified_on?
    adjuster       the author's name
    remarks?       free text
    findings?      as in a case, but `uninsured_installations` is keyed by each kind's name
    parcels        a list, of those visited:
        id, sigpac, crop, crop_name, area_ha, insured_kg? (with the complementary's), seedlings?
        stages?, expected_kg?, minimum_sample? (words), remarks?
        policy?    the blanks it found: variety?, variety_name?, variety_group?, age_years?, zone?, recinto?
      in an immediate inspection:
        crop_state? (a CropState), estimated_pct?, max_loss_pct?, expected_harvest_on?
      in a final or contradictory appraisal:
        harvested_on?, samples_missing?, sigpac_wrong?, husbandry_pct?, work?
        result     the engine's `expected` and `final` kilos or seedlings, after all the season's losses
        damages    a list, empty in a crop estimate:
            guarantee, and pct? or measure?
            final_kg?  the final production, where `pct` was worked out from it
            trees?     sampled, dead and pruned?, where the measure was worked out from them
            quality_pct?, affected_area_ha?, fallen_block?, compensation?, deduction?, pruning?
            exclusion?, exclusion_reason? (words)
            result     the engine's pct (of the whole parcel), covered and steps
            shown_pct  what the signer saw, or null if nothing; absent from actas that did not record it
    installations  a list, of those damaged:
        id ("parcel-number"), kind, kind_name, capital, replacement_value
        structural?, rebuilt?, salvage?, debris?, other_cost?, exclusion?, exclusion_reason?
        cover_cost?, cover_age_months?, cover_life_months?
"""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.models.claims import Claim
from common.problems import Refused
from policies.models import InsuredParcel

_PDF_FIELDS = {"pdf", "pdf_digest"}


class CropState(models.TextChoices):
    ACCEPTABLE = "acceptable", _("Aceptable")
    DEFICIENT = "deficient", _("Deficiente")
    VERY_DEFICIENT = "very_deficient", _("Muy deficiente")


class Inspection(models.Model):
    """It exists only once signed, and never changes except to receive its PDF."""

    class Kind(models.TextChoices):
        IMMEDIATE = "immediate", _("Inspección inmediata")
        FINAL = "final", _("Tasación definitiva")
        CONTRADICTORY = "contradictory", _("Tasación contradictoria")

    class Outcome(models.TextChoices):
        AGREED = "agreed", _("Conforme")
        DISAGREED = "disagreed", _("No conforme")
        REFUSED = "refused", _("Se niega a firmar")

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="inspections", verbose_name=_("siniestro"))
    kind = models.CharField(_("tipo"), max_length=20, choices=Kind)
    version = models.PositiveSmallIntegerField(_("versión"))
    submission = models.UUIDField(unique=True, editable=False)
    """Chosen by the phone, so that an acta sent twice is stored once."""
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="inspections", verbose_name=_("perito")
    )
    inspected_on = models.DateField(_("fecha de la visita"))
    signed_at = models.DateTimeField(_("firmada"), null=True, blank=True)
    """By the clock of the phone, if it said."""
    received_at = models.DateTimeField(_("recibida"), auto_now_add=True)
    content = models.JSONField()
    outcome = models.CharField(_("conformidad"), max_length=10, choices=Outcome)
    reasons = models.TextField(_("motivos"), blank=True)
    signer_name = models.CharField(_("firmante"), max_length=200, blank=True)
    signature = models.FileField(upload_to="signatures/%Y/%m", blank=True, max_length=200)
    """A PNG; none after a refusal to sign."""
    follows = models.JSONField(default=list, editable=False)
    """The submissions of its author's actas that had to come first."""
    transitions = models.JSONField(default=dict, editable=False)
    """How it changed what a visit sees. `claims.fieldwork.chains` writes and reads it."""
    pdf = models.FileField(upload_to="actas/%Y/%m", blank=True, max_length=200)
    pdf_digest = models.CharField(max_length=64, blank=True)

    class Meta:
        verbose_name = _("acta")
        verbose_name_plural = _("actas")
        ordering = ["-id"]
        default_permissions = ["view"]
        constraints = [
            models.UniqueConstraint(fields=["claim", "kind", "version"], name="one_inspection_per_version")
        ]

    def __str__(self) -> str:
        words = {"kind": self.get_kind_display(), "claim": self.claim.reference, "version": self.version}
        return gettext("%(kind)s de %(claim)s, versión %(version)d") % words

    def save(self, *args: Any, update_fields: Iterable[str] | None = None, **kwargs: Any) -> None:
        if not self._state.adding and (update_fields is None or not _PDF_FIELDS.issuperset(update_fields)):
            raise _frozen()
        super().save(*args, update_fields=update_fields, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        raise _frozen()


def _frozen() -> Refused:
    return Refused(gettext("Un acta firmada no cambia: se revisa con una versión nueva."))


class Photo(models.Model):
    """Of an acta, of a kept one, or of both once that is applied."""

    inspection = models.ForeignKey(
        Inspection, models.PROTECT, null=True, blank=True, related_name="photos", verbose_name=_("acta")
    )
    kept_acta = models.ForeignKey("KeptActa", models.PROTECT, null=True, blank=True, related_name="photos")
    parcel = models.ForeignKey(
        InsuredParcel, models.PROTECT, null=True, blank=True, related_name="photos", verbose_name=_("parcela")
    )
    image = models.FileField(_("imagen"), upload_to="photos/%Y/%m", max_length=200)
    """Always a JPEG of our own encoding."""
    taken_at = models.DateTimeField(null=True, blank=True)
    latitude = models.DecimalField(max_digits=8, decimal_places=6, null=True, blank=True)
    longitude = models.DecimalField(max_digits=9, decimal_places=6, null=True, blank=True)
    accuracy = models.DecimalField(max_digits=8, decimal_places=1, null=True, blank=True)
    """In metres."""

    class Meta:
        verbose_name = _("foto")
        verbose_name_plural = _("fotos")
        ordering = ["id"]
        default_permissions = ()
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(inspection=None, kept_acta=None), name="photo_belongs_to_an_acta"
            )
        ]

    def __str__(self) -> str:
        return self.image.name or ""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from claims.models.claims import Claim
from common.stored_words import translate_stored
from policies.models import Declaration


class Event(models.Model):
    """Who did what, and when. One with no claim concerns all the claims of its declaration."""

    class Kind(models.TextChoices):
        NOTIFIED = "notified", _("Siniestro comunicado")
        AMENDED = "amended", _("Comunicación corregida")
        ASSIGNED = "assigned", _("Perito asignado")
        VISIT_ANNOUNCED = "visit_announced", _("Visita avisada")
        INSPECTED = "inspected", _("Inspección inmediata firmada")
        APPRAISED = "appraised", _("Tasación firmada")
        ACTA_KEPT = "acta_kept", _("Acta retenida")
        ACTA_APPLIED = "acta_applied", _("Acta retenida aplicada")
        ACTA_SET_ASIDE = "acta_set_aside", _("Acta retenida apartada")
        ACTA_RESTORED = "acta_restored", _("Acta apartada recuperada")
        DISPUTED = "disputed", _("Tasación contradictoria abierta")
        DISPUTE_ADVANCED = "dispute_advanced", _("Trámite de la tasación contradictoria")
        RESOLVED = "resolved", _("Tasación contradictoria cerrada")
        REOPENED = "reopened", _("Siniestro reabierto")
        WITHDRAWN = "withdrawn", _("Siniestro anulado")
        DISCARDED = "discarded", _("Descartado por duplicado")
        POLICY_ANNULLED = "policy_annulled", _("Póliza anulada")
        POLICY_REINSTATED = "policy_reinstated", _("Póliza puesta en vigor de nuevo")
        DOUBT_ACCEPTED = "doubt_accepted", _("Reparo aceptado")
        DOUBT_REOPENED = "doubt_reopened", _("Aceptación de un reparo retirada")
        SENT_BACK = "sent_back", _("Borrador devuelto")
        APPROVED = "approved", _("Liquidación aprobada")
        PAID = "paid", _("Transferencia ordenada")
        OFFSET = "offset", _("Saldada por compensación")
        RETURNED = "returned", _("Transferencia devuelta")
        RECOVERED = "recovered", _("Reintegro recibido")
        WRITTEN_OFF = "written_off", _("Reintegro dado por perdido")
        PAYMENT_CANCELLED = "payment_cancelled", _("Operación anulada")
        PAYMENT_RESTORED = "payment_restored", _("Transferencia dada por pagada")
        PAYMENT_HELD = "payment_held", _("Pago retenido")
        PAYMENT_RELEASED = "payment_released", _("Retención levantada")
        ADVANCED = "advanced", _("Anticipo aprobado")
        ADVANCE_WITHDRAWN = "advance_withdrawn", _("Anticipo retirado")

    declaration = models.ForeignKey(Declaration, models.PROTECT, related_name="events")
    claim = models.ForeignKey(Claim, models.PROTECT, null=True, blank=True, related_name="events")
    kind = models.CharField(_("suceso"), max_length=20, choices=Kind)
    detail = models.TextField(_("detalle"), blank=True)
    """Names, references, amounts, what a user typed, or words in Spanish that `worded_detail` translates."""
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    at = models.DateTimeField(_("fecha"), auto_now_add=True)

    class Meta:
        ordering = ["at", "id"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.get_kind_display()

    @property
    def worded_detail(self) -> str:
        has_our_words = self.kind in (
            self.Kind.AMENDED,
            self.Kind.ACTA_SET_ASIDE,
            self.Kind.VISIT_ANNOUNCED,
            self.Kind.DISPUTE_ADVANCED,
            self.Kind.DOUBT_ACCEPTED,
            self.Kind.DOUBT_REOPENED,
        )
        return translate_stored(self.detail) if has_our_words else self.detail

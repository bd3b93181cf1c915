from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from claims.models.claims import Claim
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
        DISPUTED = "disputed", _("Tasación contradictoria abierta")
        DISPUTE_ADVANCED = "dispute_advanced", _("Trámite de la tasación contradictoria")
        RESOLVED = "resolved", _("Tasación contradictoria cerrada")
        REOPENED = "reopened", _("Siniestro reabierto")
        WITHDRAWN = "withdrawn", _("Siniestro anulado")
        APPROVED = "approved", _("Liquidación aprobada")
        PAID = "paid", _("Transferencia ordenada")
        OFFSET = "offset", _("Saldada por compensación")
        RETURNED = "returned", _("Transferencia devuelta")
        RECOVERED = "recovered", _("Reintegro recibido")

    declaration = models.ForeignKey(Declaration, models.PROTECT, related_name="events")
    claim = models.ForeignKey(Claim, models.PROTECT, null=True, blank=True, related_name="events")
    kind = models.CharField(_("suceso"), max_length=20, choices=Kind)
    detail = models.TextField(_("detalle"), blank=True)
    """Names, references and amounts, which read the same in any language."""
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    at = models.DateTimeField(_("fecha"), auto_now_add=True)

    class Meta:
        ordering = ["at", "id"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.get_kind_display()

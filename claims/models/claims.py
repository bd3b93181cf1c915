from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from common import formats
from policies.models import Declaration, DeclarationInput
from tariffs.rulebook.vocabulary import Risk


class Claim(DeclarationInput):
    """One loss event on one policy."""

    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="claims", verbose_name=_("póliza")
    )
    risk = models.CharField(_("riesgo"), max_length=20, choices=Risk.choices)
    occurred_on = models.DateField(_("fecha del siniestro"), db_index=True)
    notified_on = models.DateField(_("fecha de comunicación"), null=True, blank=True)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("siniestro")
        verbose_name_plural = _("siniestros")
        ordering = ["-occurred_on", "-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["declaration", "risk", "occurred_on"], name="one_claim_per_event"
            ),
            models.CheckConstraint(
                condition=models.Q(notified_on=None) | models.Q(notified_on__gte=models.F("occurred_on")),
                name="notice_follows_loss",
                violation_error_message=_("La comunicación no puede ser anterior al siniestro."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.declaration} · {self.get_risk_display()} · {formats.day(self.occurred_on)}"

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_claim_summary", args=[self.pk])

    @property
    def owner_id(self) -> int:
        return self.declaration_id

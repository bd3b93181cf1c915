from dataclasses import dataclass

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from claims.models.claims import Claim
from tariffs.rulebook.vocabulary import Deadline


class Dispute(models.Model):
    """A contradictory appraisal: each side names an expert, and a third decides if they disagree."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="disputes", verbose_name=_("siniestro"))
    reasons = models.TextField(_("motivos de la disconformidad"))
    opened_on = models.DateField(_("apertura"), default=timezone.localdate)
    opened_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    insurer_expert = models.CharField(_("perito de la aseguradora"), max_length=150, blank=True)
    holder_expert = models.CharField(_("perito del asegurado"), max_length=150, blank=True)
    third_expert = models.CharField(_("tercer perito"), max_length=150, blank=True)

    requested_on = models.DateField(_("requerimiento para designar perito"), null=True, blank=True)
    experts_named_on = models.DateField(_("designación de los peritos"), null=True, blank=True)
    jointly_appraised_on = models.DateField(_("tasación conjunta"), null=True, blank=True)
    third_named_on = models.DateField(_("designación del tercer perito"), null=True, blank=True)
    third_decided_on = models.DateField(_("dictamen del tercer perito"), null=True, blank=True)

    decision = models.TextField(_("resultado"), blank=True)
    closed_on = models.DateField(_("cierre"), null=True, blank=True)
    closed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )

    class Meta:
        verbose_name = _("tasación contradictoria")
        verbose_name_plural = _("tasaciones contradictorias")
        ordering = ["-id"]
        default_permissions = ("view",)
        constraints = [
            models.UniqueConstraint(
                fields=["claim"], condition=models.Q(closed_on=None), name="one_open_dispute_per_claim"
            )
        ]

    def __str__(self) -> str:
        return _("Tasación contradictoria de %(claim)s") % {"claim": self.claim.reference}

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_dispute_summary", args=[self.pk])


@dataclass(frozen=True)
class Step:
    field: str
    """The dispute's field that holds its date."""
    deadline: Deadline | None = None
    """Counted from the step before."""
    experts: tuple[str, ...] = ()
    """The fields of the experts that it names."""

    @property
    def label(self) -> str:
        return label_of(self.field)


def label_of(field: str) -> str:
    return str(Dispute._meta.get_field(field).verbose_name).capitalize()  # type: ignore[union-attr]


STEPS = {
    step.field: step
    for step in (
        Step("requested_on"),
        Step("experts_named_on", Deadline.NAME_EXPERT, ("insurer_expert", "holder_expert")),
        Step("jointly_appraised_on", Deadline.JOINT_APPRAISAL),
        Step("third_named_on", Deadline.NAME_THIRD_EXPERT, ("third_expert",)),
        Step("third_decided_on", Deadline.THIRD_DECISION),
    )
}

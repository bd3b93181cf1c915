from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.reasons import REASON_LENGTH
from common.workflow import Move, Workflow
from policies.models import Declaration, Receipt


class CancellationQuerySet(models.QuerySet["Cancellation"]):
    def pending(self) -> "CancellationQuerySet":
        return self.filter(state=Cancellation.State.PENDING)

    def confirmed(self) -> "CancellationQuerySet":
        return self.filter(state=Cancellation.State.CONFIRMED)


class Cancellation(models.Model):
    """One person's request to make void a policy that should not exist, and another's answer."""

    class State(models.TextChoices):
        PENDING = "pending", _("Por confirmar")
        CONFIRMED = "confirmed", _("Confirmada")
        DROPPED = "dropped", _("Descartada")

    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="cancellations", verbose_name=_("póliza")
    )
    reason = models.CharField(_("motivo"), max_length=REASON_LENGTH)
    reissue = models.BooleanField(_("emitir de nuevo"), default=False)
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.PENDING)
    asked_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("pedida por")
    )
    asked_at = models.DateTimeField(_("fecha"), auto_now_add=True)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    decided_at = models.DateTimeField(null=True, blank=True)
    drop_reason = models.CharField(max_length=REASON_LENGTH, blank=True)
    figures = models.JSONField(default=dict, editable=False)
    """The `Effects` that were confirmed."""
    refund = models.OneToOneField(Receipt, models.PROTECT, null=True, blank=True, related_name="cancellation")
    """The latest: it is issued anew if the cash collected changes."""
    replacement = models.OneToOneField(
        Declaration, models.SET_NULL, null=True, blank=True, related_name="reissue_of"
    )

    objects = CancellationQuerySet.as_manager()

    class Meta:
        verbose_name = _("cancelación de póliza")
        verbose_name_plural = _("cancelaciones de pólizas")
        ordering = ["-id"]
        default_permissions = ["add", "view"]
        permissions = [("confirm_cancellation", _("Puede confirmar cancelaciones de pólizas"))]
        constraints = [
            models.UniqueConstraint(
                fields=["declaration"], condition=models.Q(state="pending"), name="one_pending_cancellation"
            ),
            models.CheckConstraint(
                condition=~models.Q(state="confirmed")
                | (models.Q(decided_by__isnull=False) & ~models.Q(decided_by=models.F("asked_by"))),
                name="cancelled_by_two_people",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Cancelación de %(policy)s") % {"policy": self.declaration}

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_cancellation_summary", args=[self.pk])


_S = Cancellation.State
CANCELLATION_WORKFLOW = Workflow(
    {
        "confirm": Move(_("confirmar"), {_S.PENDING}, _S.CONFIRMED),
        "drop": Move(_("descartar"), {_S.PENDING}, _S.DROPPED),
    }
)

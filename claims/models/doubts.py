from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from claims.doubt_codes import KIND_OF, Code, Kind
from common.fields import CentsField
from common.workflow import Move, Workflow
from policies.models import Declaration

REASON_LENGTH = 500


class DoubtQuerySet(models.QuerySet["Doubt"]):
    def in_state(self, state: str) -> "DoubtQuerySet":
        """As of today, since the mere passing of a day closes some."""
        lapsed = models.Q(until__lt=timezone.localdate())
        closed = state == Doubt.State.CLOSED
        return (
            self.filter(models.Q(state=state) | lapsed)
            if closed
            else self.filter(state=state).exclude(lapsed)
        )

    def open(self) -> "DoubtQuerySet":
        return self.in_state(Doubt.State.OPEN)

    def current(self) -> "DoubtQuerySet":
        """Those that still apply, accepted or not."""
        return self.open() | self.in_state(Doubt.State.ACCEPTED)


class Doubt(models.Model):
    """Facts of a policy that a person must answer for. They never change: other facts are another doubt."""

    class State(models.TextChoices):
        OPEN = "open", _("Abierto")
        ACCEPTED = "accepted", _("Aceptado")
        CLOSED = "closed", _("Cerrado")

    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="doubts", verbose_name=_("póliza")
    )
    code = models.CharField(_("motivo"), max_length=40, choices=Code.choices)
    subject = models.CharField(max_length=120, blank=True)
    """Tells it from the policy's other doubts of the same code."""
    facts = models.JSONField()
    """Steps, each with its clause. `claims.doubts.wording` has their rules."""
    digest = models.CharField(max_length=64)
    at_stake = CentsField(_("importe en duda"))
    """How far the net could move. Once accepted, it stays as the manager saw it."""
    until = models.DateField(null=True, blank=True)
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.OPEN)
    raised_at = models.DateTimeField(_("detectado"), auto_now_add=True)
    closed_at = models.DateTimeField(_("cerrado"), null=True, blank=True)

    accepted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("aceptado por"),
    )
    accepted_at = models.DateTimeField(null=True, blank=True)
    reason = models.CharField(_("justificación"), max_length=REASON_LENGTH, blank=True)

    objects = DoubtQuerySet.as_manager()

    class Meta:
        verbose_name = _("reparo")
        verbose_name_plural = _("reparos")
        ordering = ["-id"]
        default_permissions = ["view"]
        indexes = [models.Index(fields=["state", "code"])]
        constraints = [
            models.UniqueConstraint(
                fields=["declaration", "code", "subject"],
                condition=~models.Q(state="closed"),
                name="one_doubt_per_subject",
            ),
            models.CheckConstraint(
                condition=~models.Q(state="accepted")
                | (models.Q(accepted_by__isnull=False) & ~models.Q(reason="")),
                name="accepted_by_someone_for_a_reason",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.declaration} · {self.get_code_display()}"

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_doubt_summary", args=[self.pk])

    @property
    def kind(self) -> Kind:
        return KIND_OF[Code(self.code)]

    @property
    def present_state(self) -> State:
        return (
            self.State.CLOSED if self.until and self.until < timezone.localdate() else self.State(self.state)
        )


_S = Doubt.State
DOUBT_WORKFLOW = Workflow(
    {
        "accept": Move(_("aceptar"), {_S.OPEN}, _S.ACCEPTED),
        "withdraw": Move(_("retirar la aceptación"), {_S.ACCEPTED}, _S.CLOSED),
        "close": Move(_("cerrar"), {_S.OPEN, _S.ACCEPTED}, _S.CLOSED),
    }
)

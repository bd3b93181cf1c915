from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.models.claims import Claim
from claims.models.inspections import Inspection
from common.problems import Refused
from common.reasons import REASON_LENGTH
from common.stored_words import translate_stored
from common.workflow import Move, Workflow


class KeptActa(models.Model):
    """A signed acta that could not be applied. What was sent never changes, and is never deleted."""

    class State(models.TextChoices):
        KEPT = "kept", _("Por resolver")
        APPLIED = "applied", _("Aplicada")
        DISCARDED = "discarded", _("Apartada")

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="kept_actas", verbose_name=_("siniestro"))
    submission = models.UUIDField(unique=True, editable=False)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("perito")
    )
    received_at = models.DateTimeField(_("recibida"), auto_now_add=True)
    text = models.TextField()
    """The acta's JSON as it came, which may be unreadable."""
    signature = models.FileField(upload_to="signatures/%Y/%m", blank=True, max_length=200)
    problems = models.JSONField()
    """Why it was last refused: each one's `field` and `message`."""
    is_conflict = models.BooleanField()
    """Whether the cause lies outside the acta."""
    unread_files = models.JSONField(default=list)
    """The uploads that were no image, and so are not stored, as `problems`."""
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.KEPT, db_index=True)
    reason = models.CharField(_("motivo"), max_length=REASON_LENGTH, blank=True)
    resolved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    resolved_at = models.DateTimeField(null=True, blank=True)
    inspection = models.OneToOneField(Inspection, models.PROTECT, null=True, blank=True, related_name="kept")

    class Meta:
        verbose_name = _("acta retenida")
        verbose_name_plural = _("actas retenidas")
        ordering = ["-id"]
        default_permissions = ["view"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(state="applied", inspection__isnull=False)
                | models.Q(state="kept", inspection=None)
                | (models.Q(state="discarded", inspection=None) & ~models.Q(reason="")),
                name="kept_acta_is_applied_or_has_a_reason",
            )
        ]

    def __str__(self) -> str:
        return gettext("Acta retenida %(number)s de %(claim)s") % {
            "number": self.pk,
            "claim": self.claim.reference,
        }

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_keptacta_summary", args=[self.pk])

    def delete(self, *args: object, **kwargs: object) -> tuple[int, dict[str, int]]:
        raise Refused(gettext("Un acta firmada no se borra: apártela, con su motivo."))

    @property
    def worded_reason(self) -> str:
        return translate_stored(self.reason)


_S = KeptActa.State
KEPT_ACTA_WORKFLOW = Workflow(
    {
        "apply": Move(_("aplicar"), {_S.KEPT}, _S.APPLIED),
        "set_aside": Move(_("apartar"), {_S.KEPT}, _S.DISCARDED),
        "restore": Move(_("recuperar"), {_S.DISCARDED}, _S.KEPT),
    }
)

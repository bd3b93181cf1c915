from datetime import date
from typing import Any, ClassVar, Self

from django.conf import settings
from django.contrib.auth.models import User
from django.core.files import File
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common import formats
from common.fields import CentsField
from common.numbering import Numbered
from common.problems import Refused
from common.reasons import REASON_LENGTH, checked_reason
from common.workflow import Move, Workflow


class BankBatch(Numbered):
    """Orders sent to the bank together, in one file."""

    reference_prefix: ClassVar[str]
    file: Any

    class State(models.TextChoices):
        SENT = "sent", _("Generada")
        CONFIRMED = "confirmed", _("Confirmada por el banco")
        CANCELLED = "cancelled", _("Anulada")

    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.SENT)
    message_id = models.CharField(max_length=35, blank=True, editable=False)
    """What its file is called in the bank's answers. Its block of payments has the same name."""
    total = CentsField(_("importe"))
    made_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("generada por")
    )
    made_at = models.DateTimeField(_("generada"), auto_now_add=True)
    cancelled_at = models.DateTimeField(_("anulada"), null=True, blank=True)
    cancelled_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    cancel_reason = models.CharField(_("motivo de la anulación"), max_length=REASON_LENGTH, blank=True)

    class Meta(Numbered.Meta):
        abstract = True
        ordering = ["-id"]
        default_permissions = ["view", "add"]

    def __str__(self) -> str:
        return gettext("Remesa %(reference)s") % {"reference": self.reference}

    @property
    def reference(self) -> str:
        return f"{self.reference_prefix}-{self.number:06}"

    def file_to_send(self) -> File:
        if self.state == self.State.CANCELLED:
            raise Refused(gettext("%(batch)s está anulada, y su fichero no debe enviarse.") % {"batch": self})
        return self.file.open()

    def locked(self) -> Self:
        """As it is now. Take this lock before those of its declarations."""
        return type(self)._base_manager.select_for_update(no_key=True).get(pk=self.pk)

    def move(self, move: str, *, reason: str = "", by: User | None = None) -> None:
        """Its own state alone, once it is locked. Its lines are the caller's business."""
        BATCH_WORKFLOW.apply(self, move)
        if move == "cancel":
            self.cancelled_at, self.cancelled_by = timezone.now(), by
            self.cancel_reason = checked_reason(reason)
        self.save()


_S = BankBatch.State
BATCH_WORKFLOW = Workflow(
    {
        "confirm": Move(_("confirmar"), {_S.SENT}, _S.CONFIRMED),
        "unconfirm": Move(_("retirar la confirmación"), {_S.CONFIRMED}, _S.SENT),
        "cancel": Move(_("anular"), {_S.SENT}, _S.CANCELLED),
        "restore": Move(_("dar por enviada"), {_S.CANCELLED}, _S.SENT),
    }
)


def moved_day_notice(asked: date, given: date) -> str:
    """Blank if the batch has the day that was asked for."""
    message = gettext("El banco no puede ejecutarla el %(asked)s. La remesa lleva fecha del %(given)s.")
    return message % {"asked": formats.day(asked), "given": formats.day(given)} if asked != given else ""

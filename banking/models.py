"""What the bank has said, and what was done about it."""

from decimal import Decimal

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from banking.notes import Note
from claims.models import PaymentBatch, Transfer
from common import formats
from common.fields import CentsField
from common.reasons import REASON_LENGTH
from common.workflow import Move, Workflow
from policies.models import Charge, Debit, DebitBatch


class BankFile(models.Model):
    """One load. The file itself is not kept."""

    name = models.CharField(_("nombre"), max_length=200)
    loaded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("cargado por")
    )
    loaded_at = models.DateTimeField(_("fecha"), auto_now_add=True)
    tally = models.JSONField(default=list)
    """The count and the total of its lines, by what became of them then."""

    class Meta:
        verbose_name = _("fichero del banco")
        verbose_name_plural = _("ficheros del banco")
        ordering = ["-id"]
        default_permissions = ["view", "add"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("admin:banking_bankfile_summary", args=[self.pk])


class BankLine(models.Model):
    """A movement of the insurer's account, or the status of an order or a batch."""

    class Kind(models.TextChoices):
        MOVEMENT = "movement", _("Movimiento")
        REJECTION = "rejection", _("Rechazo")
        ACCEPTANCE = "acceptance", _("Aceptación")

    class State(models.TextChoices):
        ALARM = "alarm", _("Alarma")
        UNMATCHED = "unmatched", _("Sin conciliar")
        MATCHED = "matched", _("Conciliado")
        SET_ASIDE = "set_aside", _("Apartado")

    class Effect(models.TextChoices):
        PAYMENT = "payment", _("Pago anotado")
        RECOVERY = "recovery", _("Reintegro recibido")
        RETURN = "return", _("Devolución anotada")
        CANCELLATION = "cancellation", _("Remesa anulada")
        CONFIRMATION = "confirmation", _("Remesa confirmada")
        RESTORATION = "restoration", _("Dado por ejecutado")
        AGREEMENT = "agreement", _("Ya estaba anotado")

    file = models.ForeignKey(BankFile, models.PROTECT, related_name="lines", verbose_name=_("fichero"))
    key = models.CharField(max_length=64)
    """What every format says alike of its entry. See `banking.identity`."""
    occurrence = models.PositiveIntegerField()
    part = models.PositiveIntegerField()
    """Its place in an itemised entry, or 0 for a whole one."""
    sightings = models.JSONField(default=dict)
    """The digest of its entry in each format in which it has come."""

    kind = models.CharField(_("tipo"), max_length=10, choices=Kind)
    day = models.DateField(_("fecha"))
    amount = CentsField(_("importe"), null=True)  # type: ignore[misc]
    charges = CentsField(_("gastos"), default=0)
    end_to_end_id = models.TextField(_("referencia de la orden"), blank=True)
    message_id = models.TextField(blank=True)
    block_id = models.TextField(blank=True)
    codes = models.JSONField(default=list)
    is_reversal = models.BooleanField(default=False)
    party = models.TextField(_("titular"), blank=True)
    text = models.TextField(_("concepto"), blank=True)
    bank_reference = models.TextField(_("referencia bancaria"), blank=True)

    state = models.CharField(
        _("estado"), max_length=10, choices=State, default=State.UNMATCHED, db_index=True
    )
    note = models.CharField(_("motivo"), max_length=20, choices=Note, blank=True)
    refusal = models.TextField(blank=True)
    needs = models.CharField(max_length=50, blank=True)
    """The permission that it waits for."""
    effect = models.CharField(_("efecto"), max_length=20, choices=Effect, blank=True)
    deed = models.CharField(max_length=60, blank=True, db_index=True)
    """What it did to which record. It outlives an undo, so that no file does the same again."""
    charge = models.ForeignKey(Charge, models.PROTECT, null=True, related_name="bank_lines")
    transfer = models.ForeignKey(Transfer, models.PROTECT, null=True, related_name="bank_lines")
    debit = models.ForeignKey(Debit, models.PROTECT, null=True, related_name="bank_lines")
    payment_batch = models.ForeignKey(PaymentBatch, models.PROTECT, null=True, related_name="bank_lines")
    debit_batch = models.ForeignKey(DebitBatch, models.PROTECT, null=True, related_name="bank_lines")
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.CharField(max_length=REASON_LENGTH, blank=True)
    """Of the last person who decided on it."""

    class Meta:
        verbose_name = _("apunte del banco")
        verbose_name_plural = _("apuntes del banco")
        ordering = ["-day", "-id"]
        default_permissions = ["view"]
        permissions = [("match_bankline", _("Puede conciliar apuntes del banco"))]
        constraints = [
            models.UniqueConstraint(fields=["key", "occurrence", "part"], name="each_bank_line_once"),
            models.CheckConstraint(
                condition=models.Q(state="matched") ^ models.Q(effect=""), name="only_a_match_has_an_effect"
            ),
        ]

    def __str__(self) -> str:
        words = {"kind": self.get_kind_display(), "day": formats.day(self.day)}
        name = gettext("%(kind)s del %(day)s") % words
        return name if self.amount is None else f"{name} · {formats.euros(self.amount)}"

    def get_absolute_url(self) -> str:
        return reverse("admin:banking_bankline_summary", args=[self.pk])

    @property
    def order(self) -> Transfer | Debit | None:
        return self.transfer or self.debit

    @property
    def batch(self) -> PaymentBatch | DebitBatch | None:
        return self.payment_batch or self.debit_batch

    @property
    def is_movement(self) -> bool:
        return self.kind == self.Kind.MOVEMENT

    @property
    def is_credit(self) -> bool:
        return self.is_movement and (self.amount or 0) > 0

    @property
    def size(self) -> Decimal:
        return abs(self.amount or Decimal(0))

    @property
    def tone(self) -> str:
        """Of its badge."""
        return {"alarm": "error", "unmatched": "warning", "matched": "ok"}.get(self.state, self.state)

    @property
    def explanation(self) -> str:
        return f"{self.get_effect_display()}{self.get_note_display()} {self.refusal}".strip()

    def is_for(self, amount: Decimal) -> bool:
        """With or without the bank's charges. A status need not give an amount."""
        return self.amount is None or amount in (self.size, abs(self.amount + self.charges))


_S = BankLine.State
LINE_WORKFLOW = Workflow(
    {
        "match": Move(_("conciliar"), {_S.UNMATCHED}),
        "set_aside": Move(_("apartar"), {_S.UNMATCHED, _S.ALARM}),
        "resolve": Move(_("dar por ejecutado"), {_S.ALARM}),
        "unmatch": Move(_("devolver a la lista"), {_S.MATCHED, _S.SET_ASIDE}),
    }
)

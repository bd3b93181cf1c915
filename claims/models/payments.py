from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.models.settlements import Settlement
from common.bank_batches import BankBatch
from common.fields import CentsField
from common.reasons import REASON_LENGTH
from common.workflow import Move, Workflow
from policies.models import Beneficiary, Charge, Declaration, Holder


class PaymentBatch(BankBatch):
    """Transfers ordered together, with the very file that was made for the bank."""

    reference_prefix = "RP"

    execution_on = models.DateField(_("fecha de ejecución"))
    file = models.FileField(upload_to="payments/%Y/%m", max_length=200)

    class Meta(BankBatch.Meta):
        verbose_name = _("remesa de pagos")
        verbose_name_plural = _("remesas de pagos")

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_paymentbatch_summary", args=[self.pk])


class TransferQuerySet(models.QuerySet["Transfer"]):
    def settling(self) -> "TransferQuerySet":
        """Those that count against a policy's indemnities."""
        return self.filter(state=Transfer.State.SENT, charge=None)


class Transfer(models.Model):
    """Money sent (+), recovered or written off (-), or offset (0). With a `charge`, it refunds a premium."""

    class State(models.TextChoices):
        SENT = "sent", _("Ordenada")
        RETURNED = "returned", _("Devuelta")
        CANCELLED = "cancelled", _("Anulada")

    batch = models.ForeignKey(
        PaymentBatch,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="transfers",
        verbose_name=_("remesa"),
    )
    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="transfers", verbose_name=_("póliza")
    )
    holder = models.ForeignKey(Holder, models.PROTECT, related_name="transfers", verbose_name=_("asegurado"))
    """On whose account it was made, even if a beneficiary got it, or the policy has since moved."""
    charge = models.ForeignKey(
        Charge, models.PROTECT, null=True, blank=True, related_name="transfers", verbose_name=_("extorno")
    )
    amount = CentsField(_("importe"))
    is_write_off = models.BooleanField(default=False)
    moved_on = models.DateField(_("fecha en el banco"), default=timezone.localdate)
    payee_name = models.CharField(_("titular"), max_length=200)
    payee_nif = models.CharField(_("NIF"), max_length=20, blank=True)
    iban = models.CharField(_("IBAN"), max_length=42, blank=True)
    end_to_end_id = models.UUIDField(_("referencia bancaria"), default=uuid4, unique=True, editable=False)
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.SENT)
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(_("fecha"), auto_now_add=True)
    return_reason = models.CharField(_("motivo de la devolución"), max_length=200, blank=True)
    return_code = models.CharField(_("código del banco"), max_length=4, blank=True)
    returned_on = models.DateField(_("fecha de la devolución"), null=True, blank=True)
    bank_reference = models.CharField(_("referencia del ingreso"), max_length=35, blank=True)
    reason = models.CharField(_("motivo"), max_length=REASON_LENGTH, blank=True)
    """Why it was written off or cancelled."""

    objects = TransferQuerySet.as_manager()

    class Meta:
        verbose_name = _("transferencia")
        verbose_name_plural = _("transferencias")
        ordering = ["-id"]
        default_permissions = ["view"]
        permissions = [
            ("return_transfer", _("Puede anotar transferencias devueltas")),
            ("record_recovery", _("Puede anotar reintegros recibidos")),
            ("write_off_recovery", _("Puede dar reintegros por perdidos")),
        ]
        constraints = [
            models.CheckConstraint(
                condition=(models.Q(amount__gt=0, batch__isnull=False) & ~models.Q(iban=""))
                | models.Q(amount__lte=0, batch=None, state__in=["sent", "cancelled"]),
                name="only_money_sent_is_in_a_batch",
            ),
            models.UniqueConstraint(
                fields=["charge"], condition=models.Q(state="sent"), name="one_transfer_per_refund"
            ),
        ]

    def __str__(self) -> str:
        if self.charge_id:
            name = gettext("Extorno de %(policy)s")
        elif self.amount > 0:
            name = gettext("Transferencia de %(policy)s")
        else:
            name = (
                gettext("Reintegro de %(policy)s") if self.amount else gettext("Compensación de %(policy)s")
            )
        return name % {"policy": self.declaration}

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.holder_id = self.holder_id or self.declaration.holder_id
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_transfer_summary", args=[self.pk])

    @property
    def outcome(self) -> str:
        """Its state in words, which differ where no money was sent."""
        if self.amount > 0 or self.state != self.State.SENT:
            return self.get_state_display()
        if self.is_write_off:
            return gettext("Dado por perdido")
        return gettext("Reintegro recibido") if self.amount else gettext("Compensada")


_S = Transfer.State
TRANSFER_WORKFLOW = Workflow(
    {
        "return": Move(_("anotar la devolución"), {_S.SENT}, _S.RETURNED),
        "undo_return": Move(_("deshacer la devolución"), {_S.RETURNED}, _S.SENT),
        "cancel": Move(_("anular"), {_S.SENT, _S.RETURNED}, _S.CANCELLED),
        "restore": Move(_("dar por pagada"), {_S.CANCELLED}, _S.SENT),
    }
)


class Payment(models.Model):
    """A settlement's place in a transfer. It is void once that transfer is returned or cancelled."""

    transfer = models.ForeignKey(Transfer, models.PROTECT, related_name="payments")
    settlement = models.ForeignKey(Settlement, models.PROTECT, related_name="payments")
    is_void = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["settlement"], condition=models.Q(is_void=False), name="one_payment_per_settlement"
            )
        ]

    def __str__(self) -> str:
        return str(self.settlement)


class PaymentHold(models.Model):
    """A reason for paying a policy nothing, neither indemnity nor refund, until someone lifts it."""

    declaration = models.ForeignKey(Declaration, models.CASCADE, related_name="payment_holds")
    reason = models.CharField(_("motivo"), max_length=REASON_LENGTH)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.reason


class AccountConfirmation(models.Model):
    """A second person's word that an IBAN is its owner's."""

    holder = models.ForeignKey(Holder, models.SET_NULL, null=True, blank=True, related_name="+")
    beneficiary = models.ForeignKey(Beneficiary, models.SET_NULL, null=True, blank=True, related_name="+")
    name = models.CharField(_("titular"), max_length=200)
    iban = models.CharField(_("IBAN"), max_length=42)
    change_digest = models.CharField(max_length=64, unique=True)
    """Of the owner, the IBAN and the history that led to it: a later change needs another confirmation."""
    confirmed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("confirmada por")
    )
    confirmed_at = models.DateTimeField(_("confirmada"), auto_now_add=True)

    class Meta:
        verbose_name = _("confirmación de cuenta")
        verbose_name_plural = _("confirmaciones de cuentas")
        ordering = ["-id"]
        default_permissions = ["view"]
        permissions = [("confirm_account", _("Puede confirmar cuentas bancarias"))]

    def __str__(self) -> str:
        return self.name

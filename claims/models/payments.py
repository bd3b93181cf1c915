from uuid import uuid4

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.models.settlements import Settlement
from common.bank_batches import BankBatch
from common.fields import CentsField
from common.workflow import Move, Workflow
from policies.models import Beneficiary, Declaration, Holder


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


class Transfer(models.Model):
    """What closed some settlements of a declaration: money sent (+), recovered (-) or offset (0)."""

    class State(models.TextChoices):
        SENT = "sent", _("Ordenada")
        RETURNED = "returned", _("Devuelta")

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
    amount = CentsField(_("importe"))
    payee_name = models.CharField(_("titular"), max_length=200)
    iban = models.CharField(_("IBAN"), max_length=42, blank=True)
    end_to_end_id = models.UUIDField(_("referencia bancaria"), default=uuid4, unique=True, editable=False)
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.SENT)
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(_("fecha"), auto_now_add=True)
    return_reason = models.CharField(_("motivo de la devolución"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("transferencia")
        verbose_name_plural = _("transferencias")
        ordering = ["-id"]
        default_permissions = ["view"]
        permissions = [
            ("return_transfer", _("Puede anotar transferencias devueltas")),
            ("record_recovery", _("Puede anotar reintegros recibidos")),
        ]
        constraints = [
            models.CheckConstraint(
                condition=(models.Q(amount__gt=0, batch__isnull=False) & ~models.Q(iban=""))
                | models.Q(amount__lte=0, batch=None, state="sent"),
                name="only_money_sent_is_in_a_batch",
            )
        ]

    def __str__(self) -> str:
        if self.amount > 0:
            name = gettext("Transferencia de %(policy)s")
        else:
            name = (
                gettext("Reintegro de %(policy)s") if self.amount else gettext("Compensación de %(policy)s")
            )
        return name % {"policy": self.declaration}

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_transfer_summary", args=[self.pk])

    @property
    def outcome(self) -> str:
        """Its state in words, which differ where no money was sent."""
        if self.amount > 0:
            return self.get_state_display()
        return gettext("Reintegro recibido") if self.amount else gettext("Compensada")


TRANSFER_WORKFLOW = Workflow(
    {"return": Move(_("anotar la devolución"), {Transfer.State.SENT}, Transfer.State.RETURNED)}
)


class Payment(models.Model):
    """A settlement's place in a transfer. It is void once that transfer is returned."""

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

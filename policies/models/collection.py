"""How each policy is paid, and what falls due."""

from typing import TYPE_CHECKING

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.fields import CentsField, euros_field
from common.workflow import Move, Workflow
from policies.models.declarations import Declaration
from policies.models.receipts import Receipt
from tariffs.rulebook.tables.payment import PaymentMethod

if TYPE_CHECKING:
    from policies.models.debits import Debit


class PaymentTerms(models.Model):
    """What was agreed on issuing. A policy that was loaded already in force has none."""

    declaration = models.OneToOneField(Declaration, models.PROTECT, related_name="payment_terms")
    method = models.CharField(_("forma de pago"), max_length=20, choices=PaymentMethod.choices)
    mandate_reference = models.CharField(_("referencia del mandato"), max_length=35, blank=True)
    mandate_signed_on = models.DateField(_("firma del mandato"), null=True, blank=True)
    guarantee_reference = models.CharField(_("aval de SAECA"), max_length=40, blank=True)
    guarantee_amount = euros_field(_("importe avalado"), optional=True)
    steps = models.JSONField(default=list)
    """Of the instalments, and then of the entry into force."""

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.get_method_display()


class ChargeQuerySet(models.QuerySet["Charge"]):
    def due(self) -> "ChargeQuerySet":
        return self.filter(state=Charge.State.DUE)

    def overdue(self) -> "ChargeQuerySet":
        return self.due().filter(last_payment_on__lt=timezone.localdate())


class Charge(models.Model):
    """A receipt up for collection, or one of its instalments. Negative, it is owed to the holder."""

    class State(models.TextChoices):
        DUE = "due", _("Pendiente")
        PAID = "paid", _("Pagado")
        RETURNED = "returned", _("Devuelto")
        CANCELLED = "cancelled", _("Anulado")

    SURPLUS = 0
    """The position of the refund of a second debit. See `policies.services.double_debits`."""

    receipt = models.ForeignKey(Receipt, models.PROTECT, related_name="charges", verbose_name=_("recibo"))
    position = models.PositiveSmallIntegerField(_("fracción"), default=1)
    amount = CentsField(_("importe"))
    method = models.CharField(_("forma de pago"), max_length=20, choices=PaymentMethod.choices)
    due_on = models.DateField(_("vencimiento"))
    last_payment_on = models.DateField(_("último día de pago"), null=True, blank=True)
    call_guarantee_on = models.DateField(_("ejecución del aval"), null=True, blank=True)
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.DUE)
    paid_on = models.DateField(_("fecha de pago"), null=True, blank=True)
    bank_reference = models.CharField(_("referencia bancaria"), max_length=35, blank=True)
    """Of a payment that went in no batch."""
    voided_policy = models.BooleanField(default=False, editable=False)
    """Its policy is void because this was returned or not paid."""

    objects = ChargeQuerySet.as_manager()

    class Meta:
        verbose_name = _("cobro")
        verbose_name_plural = _("cobros")
        ordering = ["-receipt_id", "position"]
        default_permissions = ["view"]
        permissions = [("record_payment", _("Puede anotar pagos, devoluciones e impagos de recibos"))]
        constraints = [
            models.UniqueConstraint(fields=["receipt", "position"], name="one_charge_per_instalment"),
            models.CheckConstraint(
                condition=~models.Q(state="paid", paid_on=None), name="paid_charge_has_a_date"
            ),
        ]

    def __str__(self) -> str:
        if not self.is_deferred:
            return str(self.receipt)
        words = {"receipt": self.receipt, "position": self.position}
        return gettext("%(receipt)s, fracción %(position)d") % words

    def get_absolute_url(self) -> str:
        return reverse("admin:policies_charge_summary", args=[self.pk])

    @property
    def short_name(self) -> str:
        """The same in every language, for the history."""
        return f"{self.receipt.reference}/{self.position}" if self.is_deferred else self.receipt.reference

    @property
    def debit(self) -> "Debit":
        """The one that is not cancelled. Raises `ObjectDoesNotExist` if there is none."""
        return self.debits.exclude(state="cancelled").get()

    @property
    def is_deferred(self) -> bool:
        return self.position > 1

    @property
    def holds_up_the_policy(self) -> bool:
        """Whether leaving it unpaid makes the whole policy void."""
        return self.receipt.kind == Receipt.Kind.PREMIUM and not self.is_deferred

    @property
    def can_be_paid_by_hand(self) -> bool:
        """A debit is paid by its batch. Only a later instalment can be made good once returned."""
        if self.state == self.State.RETURNED:
            return self.is_deferred and self.receipt.state == Receipt.State.DUE
        return self.state == self.State.DUE and self.method == PaymentMethod.TRANSFER

    @property
    def can_be_returned(self) -> bool:
        debited = self.state == self.State.PAID and self.method == PaymentMethod.DIRECT_DEBIT
        return debited and bool(self.amount)

    @property
    def can_be_given_up(self) -> bool:
        return self.state == self.State.DUE and self.amount > 0 and not self.is_deferred

    @property
    def was_given_up(self) -> bool:
        return self.state == self.State.CANCELLED and self.receipt.dropped_by_id == self.pk

    @property
    def was_paid_by_hand(self) -> bool:
        by_transfer = self.state == self.State.PAID and self.method == PaymentMethod.TRANSFER
        return by_transfer and bool(self.amount) and not self.transfers.filter(state="sent").exists()


_S = Charge.State
CHARGE_WORKFLOW = Workflow(
    {
        "pay": Move(_("anotar el pago"), {_S.DUE, _S.RETURNED}, _S.PAID),
        "return": Move(_("anotar la devolución"), {_S.PAID}, _S.RETURNED),
        "unpay": Move(_("deshacer el pago"), {_S.PAID}, _S.DUE),
        "cancel": Move(_("anular"), {_S.DUE}, _S.CANCELLED),
        "reopen": Move(_("dejar pendiente"), {_S.RETURNED, _S.CANCELLED}, _S.DUE),
    }
)


class CollectionEvent(models.Model):
    """Who did what with a policy's payment, and when."""

    class Kind(models.TextChoices):
        ISSUED = "issued", _("Póliza emitida")
        PRESENTED = "presented", _("Recibo puesto al cobro")
        PAID = "paid", _("Pago anotado")
        DEBITED = "debited", _("Adeudo enviado")
        RETURNED = "returned", _("Adeudo devuelto")
        UNPAID = "unpaid", _("Impago anotado")
        REFUNDED = "refunded", _("Extorno abonado")
        DUE_AGAIN = "due_again", _("De nuevo pendiente")
        RETURN_UNDONE = "return_undone", _("Devolución deshecha")
        OFFSET = "offset", _("Extorno descontado de una fracción")
        IN_FORCE = "in_force", _("Entrada en vigor")
        ANNULLED = "annulled", _("Póliza declarada nula")

    declaration = models.ForeignKey(Declaration, models.PROTECT, related_name="collection_events")
    kind = models.CharField(max_length=20, choices=Kind)
    detail = models.TextField(blank=True)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.get_kind_display()

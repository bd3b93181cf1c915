"""The direct debits sent to the bank."""

from typing import Any
from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.bank_batches import BankBatch
from common.fields import CentsField
from policies.models.collection import Charge


class DebitBatch(BankBatch):
    """Direct debits ordered together, with the very file that was made for the bank."""

    reference_prefix = "RA"

    collection_on = models.DateField(_("fecha de cobro"))
    file = models.FileField(upload_to="debits/%Y/%m", max_length=200)

    class Meta(BankBatch.Meta):
        verbose_name = _("remesa de adeudos")
        verbose_name_plural = _("remesas de adeudos")

    def get_absolute_url(self) -> str:
        return reverse("admin:policies_debitbatch_summary", args=[self.pk])


class Debit(models.Model):
    """A charge's line in a batch. It has only one that is not cancelled, so nothing is debited twice."""

    class State(models.TextChoices):
        SENT = "sent", _("Enviado")
        RETURNED = "returned", _("Devuelto")
        CANCELLED = "cancelled", _("Anulado")

    batch = models.ForeignKey(DebitBatch, models.PROTECT, related_name="debits")
    charge = models.ForeignKey(Charge, models.PROTECT, related_name="debits", related_query_name="debit")
    amount = CentsField(_("importe"))
    iban = models.CharField(_("IBAN"), max_length=42)
    end_to_end_id = models.UUIDField(_("referencia bancaria"), default=uuid4, unique=True, editable=False)
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.SENT)
    returned_on = models.DateField(_("fecha de la devolución"), null=True, blank=True)
    return_code = models.CharField(_("código del banco"), max_length=4, blank=True)

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["charge"], condition=~models.Q(state="cancelled"), name="one_debit_per_charge"
            )
        ]

    def __str__(self) -> str:
        return str(self.charge)

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.amount = self.amount or self.charge.amount
        super().save(*args, **kwargs)

"""The direct debits sent to the bank."""

from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.bank_batches import BankBatch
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
    """A charge's line in a batch. It can have only one, so nothing is debited twice."""

    batch = models.ForeignKey(DebitBatch, models.PROTECT, related_name="debits")
    charge = models.OneToOneField(Charge, models.PROTECT, related_name="debit")
    iban = models.CharField(_("IBAN"), max_length=42)
    end_to_end_id = models.UUIDField(_("referencia bancaria"), default=uuid4, unique=True, editable=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.charge)

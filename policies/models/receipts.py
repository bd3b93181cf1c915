from decimal import Decimal

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.fields import CentsField
from common.numbering import Numbered
from policies.models.declarations import Declaration
from tariffs.models import PlanVersion


class Receipt(Numbered):
    """What a holder is charged or refunded. It keeps its own copy of everything that it prints."""

    class Kind(models.TextChoices):
        PREMIUM = "premium", _("Prima")
        COMPLEMENTARY = "complementary", _("Seguro complementario")
        ADJUSTMENT = "adjustment", _("Regularización")
        REFUND = "refund", _("Extorno")

    class State(models.TextChoices):
        DUE = "due", _("Pendiente")
        PAID = "paid", _("Pagado")
        RETURNED = "returned", _("Devuelto")
        CANCELLED = "cancelled", _("Anulado")

    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="receipts", verbose_name=_("póliza")
    )
    kind = models.CharField(_("tipo"), max_length=20, choices=Kind)
    amount = CentsField(_("importe"))
    """Negative where it is owed to the holder."""
    net_premium = CentsField(editable=False)
    """What it adds to the policy's net premium once paid."""
    unofficial = models.BooleanField(editable=False, default=False)
    """Its quote uses assumed or illustrative figures."""
    state = models.CharField(_("estado"), max_length=20, choices=State, default=State.DUE)
    issued_on = models.DateField(_("fecha de emisión"))
    issued_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("emitido por")
    )
    paid_on = models.DateField(_("fecha de pago"), null=True, blank=True)
    dropped_by = models.ForeignKey(
        "policies.Charge", models.PROTECT, null=True, blank=True, editable=False, related_name="dropped"
    )
    """The charge whose return or non-payment left it without effect."""
    version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+", verbose_name=_("tarifa"))
    quote = models.JSONField(editable=False)
    """A `Quote`, with its lines and steps."""
    particulars = models.JSONField(editable=False)
    """The parties, the cover and the goods, as they were on the day."""
    pdf = models.FileField(upload_to="receipts/%Y/", blank=True, editable=False)
    pdf_digest = models.CharField(max_length=64, blank=True, editable=False)

    class Meta(Numbered.Meta):
        verbose_name = _("recibo")
        verbose_name_plural = _("recibos")
        ordering = ["-number"]
        default_permissions = ["view"]
        constraints = [
            *Numbered.Meta.constraints,
            models.UniqueConstraint(
                fields=["declaration"],
                condition=models.Q(kind="premium", state__in=["due", "paid"]),
                name="one_live_premium_receipt",
            ),
            models.CheckConstraint(
                condition=models.Q(kind="refund", amount__lte=0)
                | models.Q(kind="adjustment")
                | models.Q(kind__in=["premium", "complementary"], amount__gte=0),
                name="receipt_sign_suits_its_kind",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Recibo %(reference)s") % {"reference": self.reference}

    def get_absolute_url(self) -> str:
        return reverse("admin:policies_receipt_summary", args=[self.pk])

    @property
    def reference(self) -> str:
        return f"R-{self.number:06}"

    @property
    def debited_twice(self) -> Decimal:
        """What it gives back of a second debit, if that is what it is for."""
        refund = None if self.amount else self.charges.filter(amount__lt=0).first()
        return -refund.amount if refund else Decimal(0)

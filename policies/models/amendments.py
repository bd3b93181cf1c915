from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.fields import CentsField
from common.history import HistoricalRecords
from common.workflow import Move, Workflow
from policies.models.declarations import Declaration
from policies.models.receipts import Receipt
from tariffs.models import PlanVersion
from tariffs.rulebook.tables.amendments import AmendmentKind, Insurance


@dataclass(frozen=True)
class AmendedParcel:
    parcel: int
    field: str
    """`insured_kg`, `seedlings` or `complementary_kg`."""
    before: Decimal
    after: Decimal
    price: Decimal
    new: dict[str, Any] | None = None
    """The fields of a parcel that the amendment adds."""

    @property
    def value(self) -> Decimal:
        return (self.after - self.before) * self.price


class Amendment(models.Model):
    """A change to what a policy in force insures. The parcels show it only while it is applied."""

    class State(models.TextChoices):
        PENDING = "pending", _("Pendiente de pago")
        APPLIED = "applied", _("Aplicada")
        UNPAID = "unpaid", _("Nula por impago")
        WITHDRAWN = "withdrawn", _("Retirada")

    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="amendments", verbose_name=_("póliza")
    )
    kind = models.CharField(_("solicitud"), max_length=30, choices=AmendmentKind.choices)
    insurance = models.CharField(_("seguro"), max_length=20, choices=Insurance.choices)
    received_on = models.DateField(_("fecha de recepción"))
    changes = models.JSONField(_("cambios"), editable=False)
    steps = models.JSONField(_("pasos"), editable=False)
    version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+", verbose_name=_("tarifa"))
    amount = CentsField(_("importe"))
    """Negative for a refund."""
    unofficial = models.BooleanField(_("usa cifras supuestas o ilustrativas"), default=False)
    receipt = models.OneToOneField(
        Receipt, models.PROTECT, null=True, blank=True, related_name="amendment", verbose_name=_("recibo")
    )
    pay_by = models.DateField(_("último día de pago"), null=True, blank=True)
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.PENDING)
    effective_on = models.DateField(_("efecto"), null=True, blank=True)
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("registrada por")
    )
    history = HistoricalRecords(excluded_fields=["changes", "steps"])

    class Meta:
        verbose_name = _("modificación de póliza")
        verbose_name_plural = _("modificaciones de póliza")
        ordering = ["-id"]
        default_permissions = ("add", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["declaration"], condition=models.Q(state="pending"), name="one_pending_amendment"
            )
        ]

    def __str__(self) -> str:
        return f"{self.declaration} · {self.get_kind_display()}"

    def get_absolute_url(self) -> str:
        return reverse("admin:policies_amendment_summary", args=[self.pk])

    @property
    def lines(self) -> list[AmendedParcel]:
        return [
            AmendedParcel(**change | {name: Decimal(change[name]) for name in ("before", "after", "price")})
            for change in self.changes
        ]


_S = Amendment.State
AMENDMENT_WORKFLOW = Workflow(
    {
        "apply": Move(_("aplicar"), {_S.PENDING}, _S.APPLIED),
        "annul": Move(_("declarar nula"), {_S.PENDING, _S.APPLIED}, _S.UNPAID),
        "withdraw": Move(_("retirar"), {_S.PENDING}, _S.WITHDRAWN),
        "reopen": Move(_("dejar pendiente"), {_S.APPLIED, _S.UNPAID, _S.WITHDRAWN}, _S.PENDING),
    }
)

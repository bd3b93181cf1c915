from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.models.runs import SeasonRun
from common.fields import CentsField, euros_field
from common.history import HistoricalRecords
from common.numbering import Numbered
from common.problems import Refused
from common.workflow import Move, Workflow
from policies.models import Declaration
from tariffs.models import PlanVersion
from tariffs.rulebook.vocabulary import Group, Guarantee

# All that may still change once a settlement is approved.
_BOOKKEEPING = {"state", "is_live", "declaration_revision", "pdf", "pdf_digest"}
_FIGURES = (
    *("state", "is_live", "declaration", "id", "number", "net", "amount_due", "payment_due_on"),
    *("version", "engine_version", "declaration_revision", "rests_on_assumptions"),
)
BULKY_FIELDS = ("case", "heading", "parcels", "assumptions")


def reference_of(number: int) -> str:
    return f"L-{number:06}"


class Settlement(Numbered):
    """What a declaration is owed, with its own copy of all that is needed to show and recompute it."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Borrador")
        APPROVED = "approved", _("Aprobada")
        PAID = "paid", _("Pagada")
        REPLACED = "replaced", _("Sustituida")

    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="settlements", verbose_name=_("póliza")
    )
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.DRAFT)
    is_live = models.BooleanField(_("vigente"), default=True)
    net = CentsField(_("indemnización neta"))
    corrects = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="corrections",
        verbose_name=_("rectifica a"),
    )
    amount_due = CentsField(_("a pagar"))
    """The net, less that of the settlement it corrects. Negative, it is to be recovered."""
    payment_due_on = models.DateField(_("plazo de pago"), null=True, blank=True)
    rests_on_assumptions = models.BooleanField(_("con cifras supuestas"), default=False)
    run = models.ForeignKey(SeasonRun, models.PROTECT, null=True, blank=True, related_name="settlements")
    computed_at = models.DateTimeField(_("calculada"), auto_now_add=True)

    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("aprobada por"),
    )
    approved_at = models.DateTimeField(_("aprobada"), null=True, blank=True)
    pdf = models.FileField(upload_to="settlements/%Y/%m", blank=True, max_length=200)
    pdf_digest = models.CharField(max_length=64, blank=True)

    version = models.ForeignKey(
        PlanVersion, models.PROTECT, related_name="settlements", verbose_name=_("tarifa")
    )
    engine_version = models.PositiveSmallIntegerField()
    declaration_revision = models.PositiveIntegerField()
    case = models.JSONField()
    case_digest = models.CharField(max_length=64)
    heading = models.JSONField()
    """Names and references as they were: the insurer's, the holder's, the comarcas' and the parcels'."""
    parcels = models.JSONField()
    assumptions = models.JSONField()

    class Meta:
        verbose_name = _("liquidación")
        verbose_name_plural = _("liquidaciones")
        ordering = ["-id"]
        default_permissions = ["view"]
        # The stored case makes rows wide. Counts and totals read this index alone, a twentieth of the size.
        indexes = [models.Index(fields=_FIGURES, name="settlement_figures")]
        permissions = [("approve_settlement", _("Puede aprobar liquidaciones"))]
        constraints = [
            *Numbered.Meta.constraints,
            models.UniqueConstraint(
                fields=["declaration"], condition=models.Q(is_live=True), name="one_live_settlement"
            ),
            models.UniqueConstraint(
                fields=["declaration"],
                condition=models.Q(number__isnull=False, corrects=None),
                name="one_first_approval",
            ),
            models.UniqueConstraint(
                fields=["corrects"], condition=models.Q(number__isnull=False), name="one_approved_correction"
            ),
            models.CheckConstraint(condition=models.Q(net__gte=0), name="settlement_is_not_negative"),
            models.CheckConstraint(
                condition=models.Q(state__in=["draft", "replaced"], number=None)
                | models.Q(state__in=["approved", "paid"], number__isnull=False, approved_by__isnull=False),
                name="numbered_when_approved",
            ),
        ]

    def __str__(self) -> str:
        if self.number:
            return gettext("Liquidación %(reference)s") % {"reference": self.reference}
        return gettext("Liquidación de %(policy)s") % {"policy": self.declaration}

    def save(self, *args: Any, update_fields: Iterable[str] | None = None, **kwargs: Any) -> None:
        if update_fields is None or not _BOOKKEEPING.issuperset(update_fields):
            self._refuse_if_approved()
        super().save(*args, update_fields=update_fields, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_settlement_summary", args=[self.pk])

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        self._refuse_if_approved()
        return super().delete(*args, **kwargs)

    @property
    def reference(self) -> str:
        return reference_of(self.number) if self.number else ""

    def _refuse_if_approved(self) -> None:
        if Settlement.objects.filter(pk=self.pk, number__isnull=False).exists():
            raise Refused(gettext("Una liquidación aprobada no cambia: se rectifica con otra."))


_S = Settlement.State
SETTLEMENT_WORKFLOW = Workflow(
    {
        "replace": Move(_("sustituir"), {_S.DRAFT}, _S.REPLACED),
        "approve": Move(_("aprobar"), {_S.DRAFT}, _S.APPROVED),
        "send_back": Move(_("devolver"), {_S.DRAFT}),
        "pay": Move(_("pagar"), {_S.APPROVED}, _S.PAID),
        "unpay": Move(_("dar por devuelto el pago"), {_S.PAID}, _S.APPROVED),
    }
)


class SettlementLine(models.Model):
    """One stage on one parcel, farm or installation, with the steps that led to its net."""

    settlement = models.ForeignKey(Settlement, models.CASCADE, related_name="lines")
    position = models.PositiveIntegerField()
    guarantee = models.CharField(_("garantía"), max_length=20, choices=Guarantee.choices)
    unit = models.CharField(_("unidad"), max_length=40)
    group = models.CharField(_("concepto"), max_length=20, choices=Group.choices)
    net = CentsField(_("neto"))
    steps = models.JSONField()
    farm = models.JSONField(null=True)
    margin_pct = models.DecimalField(max_digits=7, decimal_places=4, null=True)
    """A farm's damage less its minimum, in points. Null for other lines."""

    class Meta:
        ordering = ["settlement_id", "position"]
        indexes = [
            models.Index(
                fields=["margin_pct"], condition=models.Q(margin_pct__isnull=False), name="farm_margins"
            )
        ]
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["settlement", "position"], name="one_line_per_position"),
            models.CheckConstraint(condition=models.Q(net__gte=0), name="line_is_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.unit} · {self.get_group_display()}"


class ApprovalLimit(models.Model):
    """The most that one manager may approve, in place of the installation's default."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="approval_limit", verbose_name=_("usuario")
    )
    amount = euros_field(_("límite (€)"))
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("límite de aprobación")
        verbose_name_plural = _("límites de aprobación")
        ordering = ["user_id"]

    def __str__(self) -> str:
        return str(self.user)

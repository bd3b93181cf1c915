from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.models.runs import SeasonRun
from common.fields import CentsField
from policies.models import Declaration
from tariffs.models import PlanVersion
from tariffs.rulebook.vocabulary import Group, Guarantee


class Settlement(models.Model):
    """What a declaration is owed, with its own copy of all that is needed to show and recompute it."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Borrador")
        REPLACED = "replaced", _("Sustituida")

    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="settlements", verbose_name=_("póliza")
    )
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.DRAFT)
    is_live = models.BooleanField(_("vigente"), default=True)
    net = CentsField(_("indemnización neta"))
    rests_on_assumptions = models.BooleanField(_("con cifras supuestas"), default=False)
    run = models.ForeignKey(SeasonRun, models.PROTECT, null=True, blank=True, related_name="settlements")
    computed_at = models.DateTimeField(_("calculada"), auto_now_add=True)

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
        constraints = [
            models.UniqueConstraint(
                fields=["declaration"], condition=models.Q(is_live=True), name="one_live_settlement"
            ),
            models.CheckConstraint(condition=models.Q(net__gte=0), name="settlement_is_not_negative"),
        ]

    def __str__(self) -> str:
        return gettext("Liquidación de %(policy)s") % {"policy": self.declaration}

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_settlement_summary", args=[self.pk])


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

    class Meta:
        ordering = ["settlement_id", "position"]
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["settlement", "position"], name="one_line_per_position"),
            models.CheckConstraint(condition=models.Q(net__gte=0), name="line_is_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.unit} · {self.get_group_display()}"

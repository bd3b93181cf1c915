from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.models.settlements import Settlement
from common.fields import CentsField
from common.numbering import Numbered
from policies.models import Declaration
from tariffs.models import PlanVersion


class AdvanceQuerySet(models.QuerySet["Advance"]):
    def outstanding(self) -> "AdvanceQuerySet":
        """Those that count on top of the last approved settlement, paid or not."""
        return self.filter(deducted_in=None, withdrawn_at=None)


class Advance(Numbered):
    """Money approved on account of a settlement that must wait for another claim."""

    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="advances", verbose_name=_("póliza")
    )
    amount = CentsField(_("importe"))
    appraised = CentsField(_("ya tasado por parcela"))
    """What the lines by parcel of `case` come to."""
    case = models.JSONField(editable=False)
    version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+", verbose_name=_("tarifa"))
    declaration_revision = models.PositiveIntegerField(default=0)
    engine_version = models.PositiveSmallIntegerField()
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("aprobado por")
    )
    approved_at = models.DateTimeField(_("aprobado"), auto_now_add=True)
    deducted_in = models.ForeignKey(
        Settlement,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="advances",
        verbose_name=_("deducido en"),
    )
    withdrawn_at = models.DateTimeField(_("retirado"), null=True, blank=True)

    objects = AdvanceQuerySet.as_manager()

    class Meta(Numbered.Meta):
        verbose_name = _("anticipo")
        verbose_name_plural = _("anticipos")
        ordering = ["-id"]
        default_permissions = ["view"]
        constraints = [
            *Numbered.Meta.constraints,
            models.CheckConstraint(
                condition=models.Q(amount__gt=0, amount__lte=models.F("appraised")),
                name="advance_is_within_the_appraised",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Anticipo %(reference)s") % {"reference": self.reference}

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_advance_summary", args=[self.pk])

    @property
    def reference(self) -> str:
        return f"A-{self.number:06}"

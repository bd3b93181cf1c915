from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Coalesce
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.fields import euros_field, hectares_field, kilos_field
from common.history import HistoricalRecords
from common.workflow import Move, Workflow
from policies.models.declarations import HIGH_LOSS_TYPES, Declaration
from policies.models.goods import InsuredParcel


class ParcelSeason(models.Model):
    """One past harvest of one planting in a SIGPAC parcel, whoever insured it."""

    line = models.PositiveSmallIntegerField(_("línea"), validators=[MaxValueValidator(9999)])
    harvest_year = models.PositiveSmallIntegerField(
        _("cosecha"), validators=[MinValueValidator(1980), MaxValueValidator(2200)]
    )
    sigpac = models.CharField(_("parcela SIGPAC (sin recinto)"), max_length=40, db_index=True)
    crop = models.CharField(_("cultivo"), max_length=40)
    variety = models.CharField(_("variedad"), max_length=80, blank=True)
    variety_group = models.PositiveSmallIntegerField(
        _("grupo varietal"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(9)]
    )
    age_years = models.PositiveSmallIntegerField(
        _("edad en esa cosecha (años)"), null=True, blank=True, validators=[MaxValueValidator(200)]
    )
    area_ha = hectares_field(_("superficie (ha)"))
    insured_kg = kilos_field(_("producción asegurada (kg)"))
    complementary_kg = kilos_field(_("complementario (kg)"), default=0)
    ceiling_kg = kilos_field(_("producción máxima asignada (kg)"), positive=True, optional=True)
    final_kg = kilos_field(
        _("producción real final (kg)"), optional=True, help_text=_("En blanco si no hubo siniestro.")
    )
    hail_loss_kg = kilos_field(_("pérdidas por pedrisco y excepcionales (kg)"), default=0)
    frost_loss_kg = kilos_field(_("pérdidas por helada y falta de cuajado (kg)"), default=0)
    rain_indemnity = euros_field(_("indemnización por lluvia (€)"), default=0)
    rain_premium = euros_field(_("prima de riesgo de lluvia (€)"), default=0)
    high_loss_type = models.PositiveSmallIntegerField(
        _("alta siniestralidad del asegurado"), choices=HIGH_LOSS_TYPES, null=True, blank=True
    )
    source = models.OneToOneField(
        InsuredParcel,
        models.CASCADE,
        null=True,
        editable=False,
        related_name="season",
        verbose_name=_("tomada de"),
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("campaña de una parcela")
        verbose_name_plural = _("histórico de parcelas")
        ordering = ["sigpac", "-harvest_year", "id"]
        constraints = [
            models.UniqueConstraint(
                *("line", "harvest_year", "sigpac", "crop", "variety"),
                Coalesce("age_years", -1, output_field=models.IntegerField()),
                condition=models.Q(source=None),
                name="one_entered_season_per_planting",
            )
        ]

    def __str__(self) -> str:
        return f"{self.sigpac} · {self.harvest_year}"


class YieldReview(models.Model):
    """A request to replace the yield limit of a parcel or, with no parcel, of the farm."""

    class State(models.TextChoices):
        PENDING = "pending", _("Pendiente")
        GRANTED = "granted", _("Concedida")
        REJECTED = "rejected", _("Denegada")

    declaration = models.ForeignKey(
        Declaration, models.CASCADE, related_name="yield_reviews", verbose_name=_("póliza")
    )
    parcel = models.ForeignKey(
        InsuredParcel, models.CASCADE, null=True, related_name="yield_reviews", verbose_name=_("parcela")
    )
    requested_on = models.DateField(_("fecha de la solicitud"))
    grounds = models.TextField(_("motivos"), max_length=2000)
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.PENDING)
    granted_yield = kilos_field(_("rendimiento concedido (kg/ha)"), positive=True, optional=True)
    resolved_on = models.DateField(_("fecha de la resolución"), null=True)
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    resolved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = _("revisión de rendimiento")
        verbose_name_plural = _("revisiones de rendimiento")
        ordering = ["-id"]
        default_permissions = ["view"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(state="granted", granted_yield__isnull=False)
                | (~models.Q(state="granted") & models.Q(granted_yield=None)),
                name="granted_with_its_yield",
            )
        ]

    def __str__(self) -> str:
        return gettext("Revisión de %(subject)s") % {"subject": self.parcel or self.declaration}


_S = YieldReview.State
REVIEW_WORKFLOW = Workflow(
    {
        "grant": Move(_("conceder"), {_S.PENDING}, _S.GRANTED),
        "reject": Move(_("denegar"), {_S.PENDING}, _S.REJECTED),
    }
)

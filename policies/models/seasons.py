from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.fields import euros_field, percent_field
from common.history import HistoricalRecords
from parcels.models import Province
from policies.models.declarations import HIGH_LOSS_TYPES
from policies.models.parties import Holder


class Origin(models.TextChoices):
    ENTERED = "entered", _("Anotada")
    IMPORTED = "imported", _("Cargada de un fichero")
    OWN = "own", _("De nuestras pólizas")


class HolderSeason(models.Model):
    """A past season in which a holder insured one line, with us or elsewhere. A blank is unknown."""

    holder = models.ForeignKey(Holder, models.PROTECT, related_name="seasons", verbose_name=_("asegurado"))
    line = models.PositiveSmallIntegerField(
        _("línea"), validators=[MinValueValidator(1), MaxValueValidator(999)]
    )
    harvest_year = models.PositiveSmallIntegerField(
        _("cosecha"),
        validators=[MinValueValidator(1980), MaxValueValidator(2199)],
        help_text=_("El año de la cosecha, que puede ser el siguiente al del plan."),
    )
    premium = euros_field(
        _("prima (€)"),
        positive=True,
        optional=True,
        help_text=_("La que la condición de bonificaciones compara con las indemnizaciones."),
    )
    indemnity = euros_field(_("indemnización (€)"), default=0)
    claimed_area_pct = percent_field(_("superficie con siniestro declarado (%)"), default=0)
    bonus_pct = models.DecimalField(
        _("bonificación o recargo aplicado (%)"),
        max_digits=5,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(-100), MaxValueValidator(100)],
        help_text=_("Negativo si fue una bonificación; 0 si no hubo ninguno."),
    )
    frost_covered = models.BooleanField(_("con cobertura de helada o falta de cuajado"), default=False)
    frost_premium = euros_field(_("prima de helada y cuajado (€)"), positive=True, optional=True)
    frost_indemnity = euros_field(_("indemnización de helada y cuajado (€)"), default=0)
    high_loss_type = models.PositiveSmallIntegerField(
        _("alta siniestralidad"), choices=HIGH_LOSS_TYPES, null=True, blank=True
    )
    province = models.ForeignKey(
        Province,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("provincia"),
        help_text=_("La de la explotación: hay heladas que no se cuentan en algunas provincias."),
    )
    origin = models.CharField(_("origen"), max_length=10, choices=Origin, default=Origin.ENTERED)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("campaña del asegurado")
        verbose_name_plural = _("campañas de los asegurados")
        ordering = ["holder_id", "line", "-harvest_year"]
        permissions = [("import_history", _("Puede cargar y recoger históricos"))]
        constraints = [
            models.UniqueConstraint(
                fields=["holder", "line", "harvest_year"],
                name="one_season_per_holder_and_line",
                violation_error_message=_("El asegurado ya tiene esta cosecha en esta línea."),
            )
        ]

    def __str__(self) -> str:
        words = {"holder": self.holder, "line": self.line, "year": self.harvest_year}
        return gettext("%(holder)s, línea %(line)s, cosecha %(year)s") % words

    def clean(self) -> None:
        if faults := self.contradictions():
            raise ValidationError(faults)

    def contradictions(self) -> dict[str, str]:
        """By the field to correct."""
        faults = {}
        if (self.frost_premium or self.frost_indemnity) and not self.frost_covered:
            faults["frost_covered"] = gettext("Hay importes de helada y cuajado: indique que se cubrían.")
        if self.premium and (self.frost_premium or 0) > self.premium:
            faults["frost_premium"] = gettext("Es parte de la prima total, y no puede superarla.")
        if (self.frost_indemnity or 0) > (self.indemnity or 0):
            faults["frost_indemnity"] = gettext("Es parte de la indemnización total, y no puede superarla.")
        return faults

from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.fields import euros_field, hectares_field, kilos_field, percent_field, price_field
from common.history import HistoricalRecords
from parcels.models import Province
from policies.models.declarations import HIGH_LOSS_TYPES, Declaration, DeclarationInput
from policies.signals import cover_changed
from tariffs.rulebook.vocabulary import Destination, PriceClass, Training, Zone


class InsuredParcel(DeclarationInput):
    declaration = models.ForeignKey(
        Declaration, models.CASCADE, related_name="parcels", verbose_name=_("póliza")
    )
    number = models.PositiveIntegerField(_("parcela"), validators=[MinValueValidator(1)])
    sigpac = models.CharField(
        _("referencia SIGPAC"),
        max_length=40,
        blank=True,
        db_index=True,
        help_text=_("Sin ella, la indemnización se reduce."),
    )
    province = models.ForeignKey(Province, models.PROTECT, verbose_name=_("provincia"))
    comarca = models.PositiveSmallIntegerField(
        _("comarca"), validators=[MinValueValidator(1), MaxValueValidator(99)]
    )
    municipality = models.PositiveSmallIntegerField(
        _("municipio (código SIGPAC)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(999)],
    )
    zone = models.CharField(_("zona de helada"), max_length=3, choices=Zone.choices, blank=True)

    crop = models.CharField(_("cultivo"), max_length=40)
    variety = models.CharField(_("variedad"), max_length=80, blank=True)
    variety_group = models.PositiveSmallIntegerField(
        _("grupo varietal"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(9)]
    )
    extra_early = models.BooleanField(_("se recolecta antes del 20 de mayo"), default=False)
    destination = models.CharField(
        _("destino"), max_length=10, choices=Destination.choices, default=Destination.STANDARD.value
    )
    training = models.CharField(_("conducción"), max_length=10, choices=Training.choices, blank=True)
    price_class = models.CharField(
        _("tipo de producción"), max_length=10, choices=PriceClass.choices, default=PriceClass.STANDARD.value
    )
    age_years = models.PositiveSmallIntegerField(
        _("edad de la plantación (años)"), null=True, blank=True, validators=[MaxValueValidator(200)]
    )
    trees = models.PositiveIntegerField(_("árboles o cepas"), null=True, blank=True)
    altitude_m = models.PositiveSmallIntegerField(
        _("altitud (m)"), null=True, blank=True, validators=[MaxValueValidator(4000)]
    )
    has_pollinators = models.BooleanField(_("con polinizadores adecuados"), default=True)
    hives = models.PositiveSmallIntegerField(_("colmenas"), null=True, blank=True)
    measures = models.JSONField(_("medidas preventivas"), default=list, blank=True)
    irrigated = models.BooleanField(_("regadío"), default=False)
    bagged = models.BooleanField(_("embolsada"), default=False)
    under_net = models.BooleanField(_("bajo malla"), default=False)
    gibberellic = models.BooleanField(_("tratada con ácido giberélico"), default=False)

    area_ha = hectares_field(_("superficie (ha)"))
    insured_kg = kilos_field(_("producción asegurada (kg)"), optional=True)
    requested_kg = kilos_field(_("producción pedida antes del ajuste (kg)"), optional=True)
    seedlings = models.PositiveIntegerField(_("plantones"), null=True, blank=True)
    price = price_field(_("precio (€/kg o €/plantón)"))
    complementary_kg = kilos_field(_("complementario (kg)"), default=0)
    previous_insured_kg = kilos_field(_("asegurado la campaña anterior (kg)"), optional=True)
    previous_module = models.CharField(
        _("módulo del plan anterior"),
        max_length=40,
        blank=True,
        help_text=_("Solo cuenta si aquí no consta la póliza del plan anterior de esta parcela."),
    )
    ceiling_kg = kilos_field(_("producción máxima asegurable (kg)"), positive=True, optional=True)
    cover_until = models.DateField(_("final de garantías elegido"), null=True, blank=True)
    high_loss_type = models.PositiveSmallIntegerField(
        _("alta siniestralidad"), choices=HIGH_LOSS_TYPES, null=True, blank=True
    )
    rain_cap_pct = percent_field(_("límite de daños por lluvia (%)"), optional=True)
    # History is read by record alone, and each index slows the loading of a file.
    history = HistoricalRecords(no_db_index=["declaration", "sigpac", "province"])

    class Meta:
        verbose_name = _("parcela asegurada")
        verbose_name_plural = _("parcelas aseguradas")
        ordering = ["declaration_id", "number"]
        indexes = [models.Index(fields=["province", "comarca"])]
        constraints = [
            models.UniqueConstraint(fields=["declaration", "number"], name="one_parcel_per_number"),
            models.CheckConstraint(
                condition=models.Q(insured_kg__isnull=False, seedlings=None)
                | models.Q(insured_kg=None, seedlings__isnull=False, complementary_kg=0),
                name="kilos_or_seedlings",
                violation_error_message=_(
                    "Indique kilos o plantones, no ambos. Los plantones no llevan complementario."
                ),
            ),
        ]

    def __str__(self) -> str:
        return gettext("%(policy)s, parcela %(number)s") % {"policy": self.declaration, "number": self.number}

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            super().save(*args, **kwargs)
            cover_changed.send(Declaration, ids=[self.declaration_id])

    def get_absolute_url(self) -> str:
        return reverse("admin:policies_insuredparcel_summary", args=[self.pk])

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            deleted = super().delete(*args, **kwargs)
            cover_changed.send(Declaration, ids=[self.declaration_id])
            return deleted

    @property
    def owner_id(self) -> int:
        return self.declaration_id

    @property
    def insured_value(self) -> Decimal:
        return ((self.insured_kg or self.seedlings or 0) + self.complementary_kg) * self.price


class Installation(DeclarationInput):
    parcel = models.ForeignKey(
        InsuredParcel, models.CASCADE, related_name="installations", verbose_name=_("parcela")
    )
    number = models.PositiveSmallIntegerField(
        _("número en la parcela"), default=1, validators=[MinValueValidator(1)]
    )
    kind = models.CharField(_("tipo"), max_length=40)
    capital = euros_field(_("capital asegurado (€)"), positive=True)
    age_years = models.PositiveSmallIntegerField(_("edad (años)"), validators=[MaxValueValidator(200)])
    units = kilos_field(_("tamaño (m², m o ha, según el tipo)"), positive=True, optional=True)
    certified_on = models.DateField(_("fecha del certificado"), null=True, blank=True)
    certified = models.BooleanField(_("con certificado técnico"), default=False)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("instalación")
        verbose_name_plural = _("instalaciones")
        ordering = ["parcel_id", "number"]
        constraints = [
            models.UniqueConstraint(fields=["parcel", "number"], name="one_installation_per_number")
        ]

    def __str__(self) -> str:
        return gettext("%(parcel)s, instalación %(number)s") % {"parcel": self.parcel, "number": self.number}

    @property
    def owner_id(self) -> int:
        return self.parcel.declaration_id

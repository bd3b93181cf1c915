from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from common.history import HistoricalRecords
from common.problems import Refused
from parcels.sigpac import SigpacReference


class Province(models.Model):
    code = models.PositiveSmallIntegerField(
        _("código"), primary_key=True, validators=[MinValueValidator(1), MaxValueValidator(52)]
    )
    name = models.CharField(_("nombre"), max_length=60)
    community = models.CharField(_("comunidad autónoma"), max_length=60)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("provincia")
        verbose_name_plural = _("provincias")
        ordering = ["code"]

    def __str__(self) -> str:
        return self.name


class Comarca(models.Model):
    """A name for the insurer's comarca number. A parcel may use a number that has no name here."""

    province = models.ForeignKey(
        Province, models.PROTECT, related_name="comarcas", verbose_name=_("provincia")
    )
    number = models.PositiveSmallIntegerField(
        _("número"), validators=[MinValueValidator(1), MaxValueValidator(99)]
    )
    name = models.CharField(_("nombre"), max_length=80)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("comarca")
        verbose_name_plural = _("comarcas")
        ordering = ["province_id", "number"]
        constraints = [models.UniqueConstraint(fields=["province", "number"], name="one_comarca_per_number")]

    def __str__(self) -> str:
        return f"{self.name} ({self.province_id}:{self.number})"


class Municipality(models.Model):
    province = models.ForeignKey(
        Province, models.PROTECT, related_name="municipalities", verbose_name=_("provincia")
    )
    code = models.PositiveSmallIntegerField(
        _("código SIGPAC"), help_text=_("A menudo no coincide con el del INE.")
    )
    ine_code = models.CharField(_("código INE"), max_length=5, blank=True)
    name = models.CharField(_("nombre"), max_length=120)
    comarca = models.PositiveSmallIntegerField(_("número de comarca"), null=True, blank=True)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("municipio")
        verbose_name_plural = _("municipios")
        ordering = ["province_id", "code"]
        constraints = [models.UniqueConstraint(fields=["province", "code"], name="one_municipality_per_code")]

    def __str__(self) -> str:
        return self.name


class LandUse(models.Model):
    """A name for one of SIGPAC's land use codes. A recinto may have a code that has no name here."""

    code = models.CharField(_("código"), max_length=2, unique=True)
    name = models.CharField(_("nombre"), max_length=120)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("uso SIGPAC")
        verbose_name_plural = _("usos SIGPAC")
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"


class Recinto(models.Model):
    """A SIGPAC reference that the office has met. Insured parcels name it by its text.

    `outline` is a GeoJSON Polygon or MultiPolygon in longitude and latitude (EPSG:4326).
    """

    reference = models.CharField(_("referencia SIGPAC"), max_length=40, unique=True)
    province = models.ForeignKey(Province, models.PROTECT, editable=False, verbose_name=_("provincia"))
    municipality = models.PositiveSmallIntegerField(_("municipio"), editable=False)
    area_ha = models.DecimalField(
        _("superficie (ha)"), max_digits=10, decimal_places=4, null=True, editable=False
    )
    land_use = models.CharField(_("uso SIGPAC"), max_length=2, blank=True, editable=False)
    outline = models.JSONField(_("contorno"), null=True, editable=False)
    source = models.CharField(_("origen de los datos"), max_length=200, blank=True, editable=False)
    loaded_on = models.DateField(_("fecha de carga"), null=True, editable=False)
    history = HistoricalRecords(excluded_fields=["outline"])

    class Meta:
        verbose_name = _("recinto SIGPAC")
        verbose_name_plural = _("recintos SIGPAC")
        ordering = ["reference"]

    def __str__(self) -> str:
        return self.reference

    def clean(self) -> None:
        if not self.reference:
            return
        try:
            reference = SigpacReference.parse(self.reference)
        except Refused as refusal:
            raise ValidationError({"reference": str(refusal)}) from None
        self.reference = str(reference)
        if self.source and Recinto.objects.filter(pk=self.pk).exclude(reference=self.reference).exists():
            raise ValidationError({"reference": _("Los datos cargados son de este recinto. Añada otro.")})
        self.province_id, self.municipality = reference.province, reference.municipality

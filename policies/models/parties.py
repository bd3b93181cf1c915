from collections.abc import Callable, Collection
from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.history import HistoricalRecords
from common.languages import offered_languages
from common.problems import Refused
from common.sepa import BIC_PATTERN, DEBIT_VERSIONS, TRANSFER_VERSIONS
from policies.identifiers import clean_creditor_id, clean_iban, clean_nif


class Party(models.Model):
    """Someone with a tax number and a bank account, both stored in one spelling."""

    cleaners: ClassVar[dict[str, Callable[[str], str]]] = {"nif": clean_nif, "iban": clean_iban}

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        errors: dict[str, Any] = {}
        for name, cleaner in self.cleaners.items():
            if (text := getattr(self, name)) and name not in (exclude or ()):
                try:
                    setattr(self, name, cleaner(text))
                except Refused as refusal:
                    errors[name] = [str(refusal)]
        try:
            super().clean_fields(exclude)
        except ValidationError as invalid:
            invalid.update_error_dict(errors)
        if errors:
            raise ValidationError(errors)


class Holder(Party):
    nif = models.CharField(_("NIF"), max_length=20, unique=True)
    name = models.CharField(_("nombre o razón social"), max_length=200)
    iban = models.CharField(_("IBAN"), max_length=42, blank=True)
    address = models.CharField(_("domicilio"), max_length=300, blank=True)
    phone = models.CharField(_("teléfono"), max_length=30, blank=True)
    email = models.EmailField(_("correo electrónico"), blank=True)
    language = models.CharField(
        _("idioma"),
        max_length=2,
        choices=offered_languages,
        blank=True,
        help_text=_("El de sus documentos. En blanco, castellano."),
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("asegurado")
        verbose_name_plural = _("asegurados")
        ordering = ["name", "id"]
        indexes = [models.Index(fields=["name", "id"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("admin:policies_holder_summary", args=[self.pk])


class Beneficiary(Party):
    """Who is paid a policy's indemnities in its holder's place, such as a lender."""

    declaration = models.OneToOneField(
        "policies.Declaration", models.CASCADE, related_name="beneficiary", verbose_name=_("póliza")
    )
    name = models.CharField(_("nombre o razón social"), max_length=200)
    nif = models.CharField(_("NIF"), max_length=20)
    iban = models.CharField(_("IBAN"), max_length=42)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("beneficiario")
        verbose_name_plural = _("beneficiarios")
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("admin:policies_beneficiary_change", args=[self.pk])


class Collective(Party):
    """The policyholder of a collective policy, such as a cooperative. Each member has a declaration."""

    reference = models.CharField(_("referencia del colectivo"), max_length=40, unique=True)
    name = models.CharField(_("tomador"), max_length=200)
    nif = models.CharField(_("NIF"), max_length=20)
    iban = models.CharField(_("IBAN"), max_length=42, blank=True)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("colectivo")
        verbose_name_plural = _("colectivos")
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("admin:policies_collective_summary", args=[self.pk])


class Insurer(Party):
    """The one company that issues this office's documents."""

    cleaners = Party.cleaners | {"creditor_id": clean_creditor_id}

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(_("razón social"), max_length=200)
    nif = models.CharField(_("NIF"), max_length=20, blank=True)
    iban = models.CharField(_("IBAN"), max_length=42, blank=True)
    bic = models.CharField(
        _("BIC"),
        max_length=11,
        blank=True,
        validators=[RegexValidator(BIC_PATTERN, _("Un BIC tiene 8 u 11 letras mayúsculas o cifras."))],
        help_text=_("Solo si su banco lo pide."),
    )
    creditor_id = models.CharField(
        _("identificador de acreedor SEPA"),
        max_length=35,
        blank=True,
        help_text=_("Lo da su banco. Necesario para domiciliar recibos."),
    )
    bank_suffix = models.CharField(
        _("sufijo"),
        max_length=3,
        default="000",
        validators=[RegexValidator(r"^[0-9A-Z]{3}\Z", _("Un sufijo tiene 3 cifras o letras mayúsculas."))],
        help_text=_("Lo da su banco. Sigue al NIF para identificar a la entidad en las remesas."),
    )
    transfers_version = models.CharField(
        _("formato de las remesas de pagos"),
        max_length=15,
        choices=[(version, version) for version in TRANSFER_VERSIONS],
        default=TRANSFER_VERSIONS[-1],
    )
    debits_version = models.CharField(
        _("formato de las remesas de adeudos"),
        max_length=15,
        choices=[(version, version) for version in DEBIT_VERSIONS],
        default=DEBIT_VERSIONS[-1],
    )
    address = models.CharField(_("domicilio"), max_length=300, blank=True)
    contact = models.CharField(_("teléfono o correo de atención"), max_length=200, blank=True)
    upload_retention_days = models.PositiveSmallIntegerField(
        _("días que se conservan los ficheros cargados"),
        null=True,
        blank=True,
        default=90,
        validators=[MinValueValidator(1)],
        help_text=_("Después se borran, porque contienen datos personales. En blanco, se conservan siempre."),
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("entidad aseguradora")
        verbose_name_plural = _("entidad aseguradora")
        default_permissions = ["view", "change"]
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_insurer")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> Self:
        return cls.objects.get_or_create(pk=1, defaults={"name": "Entidad aseguradora"})[0]

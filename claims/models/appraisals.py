"""What was found in the field, as it stands now. Earlier values are in each record's history."""

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from claims.models.claims import Claim
from common.fields import euros_field, hectares_field, kilos_field, percent_field
from common.history import HistoricalRecords
from policies.models import Declaration, DeclarationInput, Installation, InsuredParcel
from tariffs.rulebook.vocabulary import Guarantee


def crop_guarantees() -> list[tuple[str, str]]:
    return [(code, label) for code, label in Guarantee.choices() if code != Guarantee.INSTALLATIONS]


def figure_names(record: models.Model | type[models.Model]) -> list[str]:
    """What an appraised record says: the fields that a case carries and an acta states."""
    return [
        field.name for field in record._meta.concrete_fields if not (field.primary_key or field.is_relation)
    ]


class Appraisal(DeclarationInput):
    """A parcel's season, whichever losses it had. With no damage, it is a crop estimate."""

    parcel = models.OneToOneField(
        InsuredParcel, models.PROTECT, related_name="appraisal", verbose_name=_("parcela")
    )
    expected_kg = kilos_field(
        _("producción real esperada (kg)"), optional=True, help_text=_("En blanco, la asegurada.")
    )
    harvested_on = models.DateField(_("fecha de recolección"), null=True, blank=True)
    stages = models.JSONField(_("estados fenológicos"), default=dict, blank=True)
    samples_missing = models.BooleanField(_("sin muestras testigo"), default=False)
    sigpac_wrong = models.BooleanField(_("la referencia SIGPAC no identifica la parcela"), default=False)
    husbandry_pct = percent_field(_("reducción por mal cultivo (%)"), default=0)
    work = models.JSONField(_("embolsado o aclareo"), null=True, blank=True)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("peritación de parcela")
        verbose_name_plural = _("peritaciones de parcelas")
        ordering = ["parcel_id"]
        permissions = [("import_appraisals", _("Puede cargar ficheros de peritaciones"))]

    def __str__(self) -> str:
        return str(self.parcel)

    @property
    def owner_id(self) -> int:
        return self.parcel.declaration_id


class ClaimPart(DeclarationInput):
    claim: Claim
    exclusion = models.CharField(_("exclusión"), max_length=40, blank=True)

    class Meta:
        abstract = True

    @property
    def owner_id(self) -> int:
        return self.claim.declaration_id


class Damage(ClaimPart):
    claim = models.ForeignKey(Claim, models.PROTECT, related_name="damages", verbose_name=_("siniestro"))
    parcel = models.ForeignKey(
        InsuredParcel, models.PROTECT, related_name="damages", verbose_name=_("parcela")
    )
    guarantee = models.CharField(
        _("garantía"), max_length=20, choices=crop_guarantees, default=Guarantee.PRODUCTION.value
    )
    pct = percent_field(
        _("daño (%)"), optional=True, help_text=_("Sobre toda la parcela, aunque solo afecte a una parte.")
    )
    quality_pct = percent_field(_("parte que es de calidad (%)"), default=0)
    measure = models.JSONField(_("conteo de campo"), null=True, blank=True)
    affected_area_ha = hectares_field(_("superficie afectada (ha)"), optional=True)
    fallen_block = models.BooleanField(_("bloque de más de 30 árboles caídos"), default=False)
    compensation = euros_field(_("compensación (€)"), default=0)
    deduction = euros_field(_("deducción (€)"), default=0)
    pruning = models.JSONField(_("poda"), null=True, blank=True)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("daño tasado")
        verbose_name_plural = _("daños tasados")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["claim", "parcel", "guarantee"], name="one_damage_per_claim_and_parcel"
            )
        ]

    def __str__(self) -> str:
        return f"{self.parcel} · {self.claim.get_risk_display()}"


class InstallationDamage(ClaimPart):
    claim = models.ForeignKey(
        Claim, models.PROTECT, related_name="installation_damages", verbose_name=_("siniestro")
    )
    installation = models.ForeignKey(
        Installation, models.PROTECT, related_name="damages", verbose_name=_("instalación")
    )
    replacement_value = euros_field(_("valor de reposición a nuevo (€)"), positive=True)
    structural = models.BooleanField(_("hay daño estructural"), default=False)
    rebuilt = models.BooleanField(_("se reconstruye"), default=False)
    salvage = euros_field(_("extinción y salvamento (€)"), default=0)
    debris = euros_field(_("desescombro (€)"), default=0)
    cover_cost = euros_field(_("material de cubierta (€)"), default=0)
    cover_age_months = models.PositiveSmallIntegerField(
        _("edad de la cubierta (meses)"), null=True, blank=True
    )
    cover_life_months = models.PositiveSmallIntegerField(
        _("vida útil de la cubierta (meses)"), null=True, blank=True, validators=[MinValueValidator(1)]
    )
    other_cost = euros_field(_("resto de elementos (€)"), default=0)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("daño en instalación")
        verbose_name_plural = _("daños en instalaciones")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["claim", "installation"], name="one_damage_per_claim_and_installation"
            )
        ]

    def __str__(self) -> str:
        return f"{self.installation} · {self.claim.get_risk_display()}"


class Findings(DeclarationInput):
    """Breaches that concern the whole declaration."""

    declaration = models.OneToOneField(
        Declaration, models.PROTECT, related_name="findings", verbose_name=_("póliza")
    )
    premium_paid = euros_field(_("prima pagada (€)"), optional=True)
    premium_due = euros_field(_("prima que correspondía (€)"), positive=True, optional=True)
    uninsured_producing_ha = hectares_field(_("en producción sin asegurar (ha)"), positive=False, default=0)
    uninsured_seedling_ha = hectares_field(_("de plantones sin asegurar (ha)"), positive=False, default=0)
    misstated_real_area_ha = hectares_field(
        _("superficie real, si se declaró mal con dolo (ha)"), optional=True
    )
    uninsured_installations = models.JSONField(_("instalaciones sin asegurar (€)"), default=dict, blank=True)
    inspection_refused = models.BooleanField(_("se impidió la inspección"), default=False)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("incumplimientos")
        verbose_name_plural = _("incumplimientos")
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.declaration)

    @property
    def owner_id(self) -> int:
        return self.declaration_id

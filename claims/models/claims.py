from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common import formats
from common.history import HistoricalRecords
from common.workflow import Move, Workflow
from policies.models import Declaration, DeclarationInput, InsuredParcel
from tariffs.rulebook.vocabulary import Risk


class Claim(DeclarationInput):
    """One loss event on one policy."""

    class State(models.TextChoices):
        NOTIFIED = "notified", _("Comunicado")
        ASSIGNED = "assigned", _("Asignado")
        INSPECTED = "inspected", _("Inspeccionado")
        DISPUTED = "disputed", _("En tasación contradictoria")
        APPRAISED = "appraised", _("Tasado")
        WITHDRAWN = "withdrawn", _("Anulado")

    class Exemption(models.TextChoices):
        LATE_NOTICE = "late_notice", _("Se comunicó tarde")
        NEAR_HARVEST = "near_harvest", _("Ocurrió cerca de la recolección")
        QUALITY_ONLY = "quality_only", _("No hay pérdidas en cantidad")

    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="claims", verbose_name=_("póliza")
    )
    risk = models.CharField(_("riesgo"), max_length=20, choices=Risk.choices)
    occurred_on = models.DateField(_("fecha del siniestro"), db_index=True)
    notified_on = models.DateField(_("fecha de comunicación"), null=True, blank=True)
    state = models.CharField(
        _("estado"), max_length=10, choices=State, default=State.APPRAISED, db_index=True
    )
    """Files bring claims already appraised; a notice starts one as notified."""

    parcels = models.ManyToManyField(
        InsuredParcel,
        through="NotifiedParcel",
        related_name="claims",
        blank=True,
        verbose_name=_("parcelas comunicadas"),
    )
    expected_harvest_on = models.DateField(_("recolección prevista"), null=True, blank=True)
    quantity_lost = models.BooleanField(_("hay caída de frutos o pérdida en cantidad"), default=True)
    may_correct = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("puede corregir a"),
    )
    """The stored claim that it resembled when a file brought it, if nobody said whether it corrects that."""
    remarks = models.TextField(_("observaciones"), blank=True, max_length=2000)

    adjuster = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="claims",
        verbose_name=_("perito"),
    )
    inspection_due_on = models.DateField(_("plazo de inspección"), null=True, blank=True)
    exemption = models.CharField(_("sin inspección inmediata"), max_length=20, choices=Exemption, blank=True)
    visit_at = models.DateTimeField(_("visita"), null=True, blank=True)
    visit_announced_at = models.DateTimeField(_("aviso de la visita"), null=True, blank=True)
    contestable_until = models.DateTimeField(null=True, blank=True, editable=False)
    """After a refusal to sign, silence until then is acceptance."""
    history = HistoricalRecords()

    unsettled_fields = frozenset(
        {
            "state",
            "remarks",
            "adjuster",
            "inspection_due_on",
            "exemption",
            "visit_at",
            "visit_announced_at",
            "contestable_until",
        }
    )

    class Meta:
        verbose_name = _("siniestro")
        verbose_name_plural = _("siniestros")
        ordering = ["-occurred_on", "-id"]
        indexes = [models.Index(fields=["occurred_on", "id"])]
        permissions = [
            ("assign_claim", _("Puede asignar peritos")),
            ("inspect_claim", _("Puede peritar los siniestros que se le asignan")),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["declaration", "risk", "occurred_on"],
                condition=~models.Q(state="withdrawn"),
                name="one_claim_per_event",
            ),
            models.CheckConstraint(
                condition=models.Q(notified_on=None) | models.Q(notified_on__gte=models.F("occurred_on")),
                name="notice_follows_loss",
                violation_error_message=_("La comunicación no puede ser anterior al siniestro."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.declaration} · {self.get_risk_display()} · {formats.day(self.occurred_on)}"

    def get_absolute_url(self) -> str:
        return reverse("admin:claims_claim_summary", args=[self.pk])

    @property
    def owner_id(self) -> int:
        return self.declaration_id

    @property
    def reference(self) -> str:
        return f"S-{self.pk}"


class NotifiedParcel(models.Model):
    claim = models.ForeignKey(Claim, models.CASCADE)
    parcel = models.ForeignKey(InsuredParcel, models.PROTECT)
    notified_on = models.DateField(null=True)
    """Only for a parcel added by a later notice: its own date decides whether it came in time."""

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["claim", "parcel"], name="one_notice_per_parcel")]

    def __str__(self) -> str:
        return str(self.parcel)


_S = Claim.State
AWAITING_APPRAISAL = (_S.NOTIFIED, _S.ASSIGNED, _S.INSPECTED)

CLAIM_WORKFLOW = Workflow(
    {
        "amend": Move(_("corregir la comunicación"), {*AWAITING_APPRAISAL, _S.APPRAISED}),
        "assign": Move(_("asignar un perito"), {_S.NOTIFIED, _S.ASSIGNED}, _S.ASSIGNED),
        "reassign": Move(_("cambiar de perito"), {_S.INSPECTED, _S.DISPUTED, _S.APPRAISED}),
        "announce_visit": Move(
            _("avisar de una visita"), {_S.ASSIGNED, _S.INSPECTED, _S.DISPUTED, _S.APPRAISED}
        ),
        "inspect": Move(_("firmar la inspección inmediata"), {_S.ASSIGNED, _S.INSPECTED}, _S.INSPECTED),
        "appraise": Move(_("firmar la tasación"), {*AWAITING_APPRAISAL, _S.APPRAISED}, _S.APPRAISED),
        "dispute": Move(
            _("abrir la tasación contradictoria"), {*AWAITING_APPRAISAL, _S.APPRAISED}, _S.DISPUTED
        ),
        "resolve": Move(_("cerrar la tasación contradictoria"), {_S.DISPUTED}, _S.APPRAISED),
        "reopen": Move(_("reabrir"), {_S.APPRAISED}, _S.NOTIFIED),
        "withdraw": Move(_("anular"), AWAITING_APPRAISAL, _S.WITHDRAWN),
        "discard": Move(_("descartar"), {*AWAITING_APPRAISAL, _S.APPRAISED}, _S.WITHDRAWN),
    }
)

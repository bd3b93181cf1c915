from collections.abc import Iterable
from typing import Any, ClassVar

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.fields import kilos_field
from common.history import HistoricalRecords
from common.workflow import Move, Workflow
from policies.models.parties import Collective, Holder
from policies.signals import cover_changed
from tariffs.models import Plan

HIGH_LOSS_TYPES = [(1, _("Tipo 1")), (2, _("Tipo 2")), (3, _("Tipo 3"))]

_COVER = ("state", "holder_id", "plan_id", "renews_id", "module", "cover_from")


class DeclarationQuerySet(models.QuerySet["Declaration"]):
    def in_force(self) -> "DeclarationQuerySet":
        return self.filter(state=Declaration.State.IN_FORCE)

    def mark_changed(self, ids: Iterable[int]) -> None:
        """Call it before any bulk write to what a settlement reads: it also takes the declarations' locks."""
        self.filter(pk__in=ids).update(revision=models.F("revision") + 1)


class Declaration(models.Model):
    """A policy: one holder's parcels of one class, under one module of a plan."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Borrador")
        ISSUED = "issued", _("Pendiente de pago")
        IN_FORCE = "in_force", _("En vigor")
        VOID = "void", _("Nula")

    number = models.CharField(_("póliza"), max_length=40, unique=True)
    holder = models.ForeignKey(
        Holder, models.PROTECT, related_name="declarations", verbose_name=_("asegurado")
    )
    plan = models.ForeignKey(Plan, models.PROTECT, related_name="declarations", verbose_name=_("plan"))
    collective = models.ForeignKey(
        Collective,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="declarations",
        verbose_name=_("colectivo"),
    )
    renews = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="renewed_by", verbose_name=_("renueva a")
    )
    module = models.CharField(_("módulo"), max_length=40)
    options = models.JSONField(_("elecciones"), default=dict, blank=True)
    state = models.CharField(_("estado"), max_length=20, choices=State, default=State.DRAFT)
    contracted_on = models.DateField(_("fecha de contratación"), null=True, blank=True)
    in_force_from = models.DateField(_("entrada en vigor"), null=True, blank=True)
    cover_from = models.DateField(_("toma de efecto"), null=True, blank=True)
    complementary_from = models.DateField(_("efecto del complementario"), null=True, blank=True)
    bonus_pct = models.DecimalField(
        _("bonificación o recargo (%)"),
        max_digits=5,
        decimal_places=2,
        default=0,
        validators=[MinValueValidator(-100), MaxValueValidator(100)],
        help_text=_("Negativo si es una bonificación."),
    )
    high_loss_type = models.PositiveSmallIntegerField(
        _("alta siniestralidad"), choices=HIGH_LOSS_TYPES, null=True, blank=True
    )
    low_loss = models.BooleanField(_("baja siniestralidad"), default=False)
    renewal = models.BooleanField(_("renovación"), default=False)
    priority_holder = models.BooleanField(_("con subvención por tipo de asegurado"), default=False)
    assigned_yield = kilos_field(_("rendimiento asignado a la explotación (kg/ha)"), optional=True)
    revision = models.PositiveIntegerField(default=0, editable=False)
    """Rises with every change to it, its parcels or their appraisals, which makes its settlement stale."""
    history = HistoricalRecords(excluded_fields=["revision"])

    objects = DeclarationQuerySet.as_manager()

    class Meta:
        verbose_name = _("declaración")
        verbose_name_plural = _("declaraciones")
        ordering = ["number"]
        permissions = [
            ("issue_declaration", _("Puede emitir pólizas")),
            ("import_declarations", _("Puede cargar ficheros de declaraciones")),
        ]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(state="in_force", cover_from=None),
                name="in_force_has_a_date",
                violation_error_message=_("Una póliza en vigor necesita su toma de efecto."),
            )
        ]

    def __str__(self) -> str:
        return self.number

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            if self._state.adding:
                return super().save(*args, **kwargs)
            Declaration.objects.mark_changed([self.pk])
            stored = Declaration.objects.values("revision", *_COVER).get(pk=self.pk)
            self.revision = stored["revision"]
            if stored["holder_id"] != self.holder_id:
                cover_changed.send(Declaration, ids=[self.pk])
            super().save(*args, **kwargs)
            if not self.is_draft and any(stored[name] != getattr(self, name) for name in _COVER):
                cover_changed.send(Declaration, ids=[self.pk])
            return None

    def get_absolute_url(self) -> str:
        return reverse("admin:policies_declaration_summary", args=[self.pk])

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            cover_changed.send(Declaration, ids=[self.pk])
            return super().delete(*args, **kwargs)

    @property
    def is_draft(self) -> bool:
        return self.state == self.State.DRAFT


_S = Declaration.State
DECLARATION_WORKFLOW = Workflow(
    {
        "issue": Move(_("emitir"), {_S.DRAFT}, _S.ISSUED),
        "enter_force": Move(_("poner en vigor"), {_S.ISSUED}, _S.IN_FORCE),
        "amend": Move(_("modificar"), {_S.IN_FORCE}),
        "annul": Move(_("declarar nula"), {_S.ISSUED, _S.IN_FORCE}, _S.VOID),
        "reinstate": Move(_("poner en vigor"), {_S.VOID}, _S.IN_FORCE),
        "await_payment": Move(_("dejar pendiente"), {_S.VOID, _S.IN_FORCE}, _S.ISSUED),
    }
)


class DeclarationInput(models.Model):
    """A record that settlements read. Saving or deleting it marks its declaration as changed."""

    unsettled_fields: ClassVar[frozenset[str]] = frozenset()
    """Fields that no settlement reads: saving only these, by `update_fields`, marks nothing."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            if not (fields := kwargs.get("update_fields")) or not self.unsettled_fields.issuperset(fields):
                Declaration.objects.mark_changed([self.owner_id])
            super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            Declaration.objects.mark_changed([self.owner_id])
            return super().delete(*args, **kwargs)

    @property
    def owner_id(self) -> int:
        """The id of the declaration that it belongs to."""
        raise NotImplementedError

from typing import Any, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.problems import Refused
from tariffs.rulebook.texts import plan_text
from tariffs.rulebook.vocabulary import Basis


def _frozen() -> Refused:
    return Refused(gettext("Una versión publicada no se puede cambiar ni borrar. Cree un borrador."))


class Plan(models.Model):
    """One line of insurance in one year."""

    code = models.SlugField(_("código"), max_length=40, unique=True)
    name = models.CharField(_("nombre"), max_length=120)
    line = models.PositiveSmallIntegerField(_("línea"))
    harvest_year = models.PositiveSmallIntegerField(_("cosecha"))
    source = models.CharField(_("fuente"), max_length=300, blank=True)

    class Meta:
        verbose_name = _("plan")
        verbose_name_plural = _("planes")
        ordering = ["-harvest_year", "code"]

    def __str__(self) -> str:
        return plan_text(self.name)

    def get_absolute_url(self) -> str:
        return reverse("admin:tariffs_plan_summary", args=[self.pk])

    def current_version(self) -> "PlanVersion | None":
        return self.versions.filter(state=PlanVersion.State.PUBLISHED).order_by("-number").first()

    def draft(self) -> "PlanVersion | None":
        return self.versions.filter(state=PlanVersion.State.DRAFT).first()


class _DraftsOnly(models.QuerySet[Any]):
    """Bulk writes skip `save`, so they need the same guard."""

    def _refuse_published(self) -> None:
        if self.filter(**{self.model.STATE_LOOKUP: PlanVersion.State.PUBLISHED}).exists():
            raise _frozen()

    def update(self, **changes: Any) -> int:
        self._refuse_published()
        return super().update(**changes)

    def delete(self) -> tuple[int, dict[str, int]]:
        self._refuse_published()
        return super().delete()


class _FrozenOncePublished(models.Model):
    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self._stored_version()._refuse_published()
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        self._stored_version()._refuse_published()
        return super().delete(*args, **kwargs)

    def _stored_version(self) -> Any:
        raise NotImplementedError


class PlanVersion(_FrozenOncePublished):
    class State(models.TextChoices):
        DRAFT = "draft", _("Borrador")
        PUBLISHED = "published", _("Publicada")

    STATE_LOOKUP = "state"

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="versions", verbose_name=_("plan"))
    number = models.PositiveSmallIntegerField(_("versión"))
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.DRAFT)
    based_on = models.ForeignKey("self", models.PROTECT, null=True, blank=True, verbose_name=_("copiada de"))
    note = models.TextField(_("motivo del cambio"), blank=True)
    needs_review = models.BooleanField(_("pendiente de revisión"), default=False)
    editors = models.ManyToManyField(
        settings.AUTH_USER_MODEL, blank=True, related_name="+", verbose_name=_("editores")
    )
    created_at = models.DateTimeField(_("creada"), auto_now_add=True)
    published_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("publicada por"),
    )
    published_at = models.DateTimeField(_("publicada"), null=True, blank=True)
    digest = models.CharField(max_length=64, blank=True, editable=False)

    objects = _DraftsOnly.as_manager()

    class Meta:
        verbose_name = _("versión de un plan")
        verbose_name_plural = _("versiones de los planes")
        ordering = ["plan_id", "-number"]
        permissions = [("publish_planversion", _("Puede publicar versiones de un plan"))]
        constraints = [
            models.UniqueConstraint(fields=["plan", "number"], name="one_version_per_number"),
            models.UniqueConstraint(
                fields=["plan"], condition=models.Q(state="draft"), name="one_draft_per_plan"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.plan.code} v{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("admin:tariffs_planversion_summary", args=[self.pk])

    @property
    def is_draft(self) -> bool:
        return self.state == self.State.DRAFT

    def _stored_version(self) -> models.QuerySet[Self]:
        return type(self).objects.filter(pk=self.pk)


class TariffRow(_FrozenOncePublished):
    """One rule. `tariffs.rulebook.tables` says which cells each table has."""

    STATE_LOOKUP = "version__state"

    version = models.ForeignKey(PlanVersion, models.CASCADE, related_name="rows")
    table = models.CharField(_("tabla"), max_length=40)
    position = models.PositiveIntegerField()
    cells = models.JSONField()
    clause = models.CharField(_("cláusula"), max_length=200)
    basis = models.CharField(_("origen"), max_length=12, choices=Basis.choices)
    note = models.TextField(_("nota"), blank=True)

    objects = _DraftsOnly.as_manager()

    class Meta:
        ordering = ["table", "position"]
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["version", "table", "position"], name="one_row_per_position")
        ]

    def __str__(self) -> str:
        return f"{self.table} {self.position}"

    def _stored_version(self) -> models.QuerySet[PlanVersion]:
        return PlanVersion.objects.filter(pk=self.version_id)


class ShippedCorrection(models.Model):
    """A release's shipped rows, as they were merged into a version. The next merge starts from them."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="corrections")
    version = models.ForeignKey(PlanVersion, models.SET_NULL, null=True, related_name="corrections")
    """None once that draft is discarded."""
    created_at = models.DateTimeField(auto_now_add=True)
    digest = models.CharField(max_length=64)
    rows = models.JSONField()
    """With the dates of the plan's own year."""
    conflicts = models.JSONField()

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.plan.code} {self.digest[:8]}"

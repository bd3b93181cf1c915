from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.models import Job
from policies.models import Declaration
from tariffs.models import Plan


class SeasonRun(models.Model):
    """One pass over the declarations in force. Its job holds the progress."""

    job = models.OneToOneField(Job, models.PROTECT, primary_key=True, related_name="season_run")
    plan = models.ForeignKey(Plan, models.PROTECT, null=True, blank=True, verbose_name=_("plan"))

    class Meta:
        verbose_name = _("cálculo de campaña")
        verbose_name_plural = _("cálculos de campaña")
        ordering = ["-job_id"]
        default_permissions = ["view", "add"]

    def __str__(self) -> str:
        return gettext("Cálculo de campaña %(number)d") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return self.job.get_absolute_url()


class RunFailure(models.Model):
    """A declaration that a run could not settle."""

    run = models.ForeignKey(SeasonRun, models.CASCADE, related_name="failures")
    declaration = models.ForeignKey(Declaration, models.CASCADE, related_name="run_failures")
    revision = models.PositiveIntegerField(default=0)
    reason = models.TextField(_("motivo"))

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.declaration}: {self.reason}"

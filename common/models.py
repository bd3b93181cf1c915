from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.jobs.kinds import JobKind, job_kind
from common.languages import current_language


class Job(models.Model):
    """Background work. Its progress lives here, so a lost message or worker loses nothing."""

    class State(models.TextChoices):
        RUNNING = "running", _("En curso")
        DONE = "done", _("Terminada")
        REFUSED = "refused", _("Rechazada")
        FAILED = "failed", _("Interrumpida")

    kind = models.CharField(_("tipo"), max_length=50)
    params = models.JSONField(default=dict)
    language = models.CharField(max_length=2, default=current_language, editable=False)
    state = models.CharField(_("estado"), max_length=10, choices=State, default=State.RUNNING)
    lock = models.CharField(max_length=100, blank=True)
    source = models.FileField(_("fichero recibido"), upload_to="jobs/%Y/%m", blank=True, max_length=300)
    output = models.FileField(_("fichero producido"), upload_to="jobs/%Y/%m", blank=True, max_length=300)
    result = models.JSONField(default=dict)
    problems = models.JSONField(default=list)
    started_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, verbose_name=_("iniciada por")
    )
    started_at = models.DateTimeField(_("inicio"), auto_now_add=True)
    finished_at = models.DateTimeField(_("fin"), null=True, blank=True)

    class Meta:
        verbose_name = _("tarea")
        verbose_name_plural = _("tareas")
        ordering = ["-id"]
        default_permissions = ["view"]
        constraints = [
            models.UniqueConstraint(
                fields=["lock"],
                condition=models.Q(state="running") & ~models.Q(lock=""),
                name="one_running_job_per_lock",
            )
        ]

    def __str__(self) -> str:
        return f"{self.handler.label} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("admin:common_job_summary", args=[self.pk])

    @property
    def handler(self) -> JobKind:
        return job_kind(self.kind)

    def progress(self) -> dict[str, int]:
        return self.chunks.aggregate(
            done=models.Sum("size", filter=models.Q(done_at__isnull=False), default=0),
            total=models.Sum("size", default=0),
        )


class JobChunk(models.Model):
    """A short piece of a job, done in one transaction together with the mark that it is done."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="chunks")
    payload = models.JSONField(null=True)
    size = models.PositiveIntegerField()
    result = models.JSONField(null=True)
    worker = models.CharField(max_length=200, blank=True)
    done_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.job_id}/{self.pk}"


class Series(models.Model):
    """A row to lock while a kind of document takes its next number."""

    name = models.CharField(max_length=100, primary_key=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class SetupMark(models.Model):
    """Something that `setup` has offered once, and must not put back if a user removed it."""

    key = models.CharField(max_length=200, primary_key=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.key


class ApiToken(models.Model):
    """Lets a program act as its user. Only the hash of its secret is kept."""

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens", verbose_name=_("usuario")
    )
    name = models.CharField(_("nombre"), max_length=100)
    prefix = models.CharField(_("empieza por"), max_length=12)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(_("creada"), auto_now_add=True)
    expires_at = models.DateTimeField(_("caduca"))
    last_used_at = models.DateTimeField(_("último uso"), null=True, blank=True)
    revoked_at = models.DateTimeField(_("revocada"), null=True, blank=True)

    class Meta:
        verbose_name = _("clave de la API")
        verbose_name_plural = _("claves de la API")
        ordering = ["-id"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    @property
    def is_live(self) -> bool:
        return not self.revoked_at and self.expires_at > timezone.now()


class KeptAnswer(models.Model):
    """What the API answered to a request with an `Idempotency-Key`."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    request_digest = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(null=True)
    headers = models.JSONField(default=dict)
    body = models.BinaryField(default=b"")
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_per_key")]

    def __str__(self) -> str:
        return self.key

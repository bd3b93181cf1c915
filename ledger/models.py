from datetime import date
from decimal import Decimal

from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Case, F, Q, Sum, When
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.fields import CentsField
from common.history import HistoricalRecords
from ledger.chart import DEFAULTS, Role
from policies.models import Declaration, Holder, Receipt

NOTHING = Decimal("0.00")


class Account(models.Model):
    """Entries name its role, so a new code shows in every export, however old the entry."""

    role = models.CharField(_("uso"), max_length=20, choices=Role, unique=True, editable=False)
    code = models.CharField(
        _("código"),
        max_length=12,
        validators=[
            RegexValidator(r"\A[0-9]{3,12}\Z", _("Escriba de 3 a 12 cifras, sin puntos ni espacios."))
        ],
    )
    name = models.CharField(_("nombre"), max_length=100)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("cuenta contable")
        verbose_name_plural = _("cuentas contables")
        ordering = ["code", "id"]
        default_permissions = ["view", "change"]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    @property
    def is_assumed(self) -> bool:
        return DEFAULTS[self.role] == (self.code, True)


class EntryQuerySet(models.QuerySet["Entry"]):
    def standing(self) -> "EntryQuerySet":
        """Neither reversals nor reversed."""
        return self.filter(reverses=None, reversal=None)

    def between(self, since: date | None = None, until: date | None = None) -> "EntryQuerySet":
        return self.filter(booked_on__range=(since or date.min, until or date.max))


class Entry(models.Model):
    """One amount from one account to another, so it always balances. Triggers keep it from changing."""

    class Kind(models.TextChoices):
        PREMIUM = "premium", _("Prima")
        LEVY = "levy", _("Recargos del Consorcio")
        SUBSIDY = "subsidy", _("Subvención")
        COLLECTION = "collection", _("Cobro de prima")
        DEBIT_RETURN = "debit_return", _("Adeudo devuelto")
        REFUND = "refund", _("Extorno abonado")
        REFUND_RETURN = "refund_return", _("Extorno devuelto")
        APPROVAL = "approval", _("Indemnización aprobada")
        CORRECTION = "correction", _("Indemnización rectificada")
        ADVANCE = "advance", _("Anticipo aprobado")
        DEDUCTION = "deduction", _("Anticipo deducido")
        PAYMENT = "payment", _("Pago de indemnización")
        RETURN = "return", _("Transferencia devuelta")
        RECOVERY = "recovery", _("Reintegro recibido")
        WRITE_OFF = "write_off", _("Reintegro dado por perdido")

    key = models.CharField(max_length=40)
    """Names the fact that it books, as in `transfer:12:payment`."""
    version = models.PositiveSmallIntegerField(default=1)
    """Rises each time that the fact is booked again after a reversal."""
    reverses = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="reversal", verbose_name=_("anula a")
    )
    kind = models.CharField(_("tipo"), max_length=20, choices=Kind)
    booked_on = models.DateField(_("fecha"))
    occurred_on = models.DateField(_("fecha del documento"))
    debit = models.CharField(_("debe"), max_length=20, choices=Role)
    credit = models.CharField(_("haber"), max_length=20, choices=Role)
    amount = CentsField(_("importe"))
    declaration = models.ForeignKey(
        Declaration, models.PROTECT, related_name="entries", verbose_name=_("póliza")
    )
    holder = models.ForeignKey(Holder, models.PROTECT, related_name="entries", verbose_name=_("asegurado"))
    receipt = models.ForeignKey(
        Receipt, models.PROTECT, null=True, blank=True, related_name="entries", verbose_name=_("recibo")
    )
    policy = models.CharField(_("póliza"), max_length=40)
    nif = models.CharField(_("NIF"), max_length=20)
    payee_nif = models.CharField(max_length=20, blank=True)
    payee_name = models.CharField(max_length=200, blank=True)
    """Of a transfer, which may have gone to a beneficiary."""
    document = models.CharField(_("documento"), max_length=20, blank=True)
    bank_reference = models.CharField(_("referencia bancaria"), max_length=35, blank=True)
    concept = models.CharField(_("concepto"), max_length=120)
    """Its `wording`, in Spanish."""
    written_at = models.DateTimeField(_("anotado"), auto_now_add=True)

    objects = EntryQuerySet.as_manager()

    class Meta:
        verbose_name = _("asiento")
        verbose_name_plural = _("asientos")
        ordering = ["-id"]
        default_permissions = ["view"]
        indexes = [
            models.Index(fields=["booked_on", "id"], name="entries_by_date"),
            models.Index(fields=["kind", "declaration"], name="entries_by_kind"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["key", "version"], condition=Q(reverses=None), name="one_entry_per_fact"
            ),
            models.CheckConstraint(
                condition=Q(amount__gt=0) & ~Q(debit=F("credit")), name="entry_moves_an_amount"
            ),
        ]

    def __str__(self) -> str:
        return gettext("Asiento %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("admin:ledger_entry_summary", args=[self.pk])

    @property
    def wording(self) -> str:
        what = f"{self.Kind(self.kind).label} {self.document}".strip()
        if not self.reverses_id:
            return what
        return gettext("Anulación del asiento %(number)d: %(what)s") % {
            "number": self.reverses_id,
            "what": what,
        }


_K = Entry.Kind
PREMIUM_CASH = (_K.COLLECTION, _K.DEBIT_RETURN, _K.REFUND, _K.REFUND_RETURN)
INDEMNITY_CASH = (_K.PAYMENT, _K.RETURN, _K.RECOVERY)
INDEMNITY_KINDS = (_K.APPROVAL, _K.CORRECTION, _K.ADVANCE, _K.DEDUCTION, _K.WRITE_OFF, *INDEMNITY_CASH)


def balance_of(role: Role) -> Sum:
    """An account's debits less its credits."""
    moved = Case(
        When(debit=role, then=F("amount")), When(credit=role, then=-F("amount")), output_field=CentsField()
    )
    return Sum(moved, default=NOTHING)

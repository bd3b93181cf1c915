"""What each user has to do next, as their permissions decide."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from claims.admin.backlog import SettlementBacklog
from claims.doubt_codes import Code
from claims.models import Claim, Dispute, Doubt, KeptActa, Settlement
from claims.notices.visits import overdue
from claims.payments.accounts import awaiting_confirmation
from claims.payments.balances import debts
from claims.payments.refunds import refunds_due
from claims.settlements.backlog import open_failures
from office.dashboard.links import list_url, page_url
from policies.models import Charge, Declaration
from policies.services.debits import debits_due
from tariffs.models import Plan, PlanVersion

_AUDITS = "common.view_job"


@dataclass(frozen=True)
class Task:
    label: StrOrPromise
    hint: StrOrPromise
    count: int
    url: str
    late: bool


@dataclass(frozen=True)
class _Duty:
    label: StrOrPromise
    hint: StrOrPromise
    reads: str
    """The permission that its link needs."""
    acts: tuple[str, ...]
    """Any one of these makes it the user's business."""
    pending: Callable[[], tuple[int, str]]
    late: bool = False


def _listed(model: Any, **lookups: Any) -> Callable[[], tuple[int, str]]:
    name = model._meta.label_lower.replace(".", "_")
    return lambda: (model.objects.filter(**lookups).count(), list_url(name, **lookups))


def _settlements(name: str) -> Callable[[], tuple[int, str]]:
    _label, condition = SettlementBacklog.conditions[name]
    return lambda: (Settlement.objects.filter(condition()).count(), list_url("claims_settlement", only=name))


def _lapsed_lines() -> tuple[int, str]:
    latest = {plan.line: plan for plan in Plan.objects.order_by("harvest_year", "pk")}
    ids = [str(plan.pk) for plan in latest.values() if plan.harvest_year < timezone.localdate().year]
    return len(ids), list_url("tariffs_plan", id__in=",".join(ids) or 0)


_DUTIES = (
    _Duty(
        _("Inspecciones fuera de plazo"),
        _("Envíe un perito cuanto antes."),
        "claims.view_claim",
        ("claims.assign_claim", _AUDITS),
        lambda: (Claim.objects.filter(overdue()).count(), list_url("claims_claim", overdue="yes")),
        late=True,
    ),
    _Duty(
        _("Pagos vencidos"),
        _("Han pasado su plazo sin pagarse."),
        "claims.view_settlement",
        ("claims.add_paymentbatch", "claims.approve_settlement", _AUDITS),
        _settlements("overdue"),
        late=True,
    ),
    _Duty(
        _("Recibos impagados"),
        _("Ha pasado su último día de pago."),
        "policies.view_charge",
        ("policies.record_payment",),
        lambda: (Charge.objects.overdue().count(), page_url("policies_charge_overdue")),
        late=True,
    ),
    _Duty(
        _("Actas retenidas"),
        _("Están firmadas y detienen su póliza: aplíquelas o apártelas."),
        "claims.view_keptacta",
        ("claims.change_claim", "claims.approve_settlement", _AUDITS),
        _listed(KeptActa, state__exact="kept"),
    ),
    _Duty(
        _("Siniestros sin perito"),
        _("Asígnelos uno a uno o por comarca."),
        "claims.view_claim",
        ("claims.change_claim",),
        _listed(Claim, state__exact="notified"),
    ),
    _Duty(
        _("Tasaciones contradictorias abiertas"),
        _("Cada una indica su siguiente paso."),
        "claims.view_dispute",
        ("claims.change_claim", _AUDITS),
        lambda: (Dispute.objects.filter(closed_on=None).count(), list_url("claims_dispute", open="yes")),
    ),
    _Duty(
        _("Declaraciones en borrador"),
        _("Complételas y emítalas."),
        "policies.view_declaration",
        ("policies.change_declaration",),
        _listed(Declaration, state__exact="draft"),
    ),
    _Duty(
        _("Pólizas pendientes de pago"),
        _("No entran en vigor hasta que se cobran."),
        "policies.view_declaration",
        ("policies.record_payment",),
        _listed(Declaration, state__exact="issued"),
    ),
    _Duty(
        _("Pólizas que no se pudieron liquidar"),
        _("Corrija el motivo y liquide de nuevo."),
        "claims.view_seasonrun",
        ("claims.add_seasonrun",),
        lambda: (open_failures().count(), page_url("run_failures")),
    ),
    _Duty(
        _("Reparos abiertos"),
        _("Detienen la aprobación y el pago: corrija el dato o acéptelo."),
        "claims.view_doubt",
        ("claims.add_seasonrun", "claims.approve_settlement", _AUDITS),
        lambda: (Doubt.objects.open().count(), list_url("claims_doubt")),
    ),
    _Duty(
        _("Borradores devueltos"),
        _("Corrija lo que pide dirección, o respóndale."),
        "claims.view_doubt",
        ("claims.change_claim",),
        lambda: (
            Doubt.objects.open().filter(code=Code.SENT_BACK).count(),
            list_url("claims_doubt", code__exact=Code.SENT_BACK),
        ),
    ),
    _Duty(
        _("Liquidaciones por recalcular"),
        _("Sus datos o su tarifa han cambiado."),
        "claims.view_settlement",
        ("claims.approve_settlement",),
        _settlements("to_recalculate"),
    ),
    _Duty(
        _("Liquidaciones por aprobar"),
        _("Revise antes las tasaciones."),
        "claims.view_settlement",
        ("claims.approve_settlement",),
        _settlements("to_approve"),
    ),
    _Duty(
        _("Cuentas por confirmar"),
        _("No reciben nada hasta que se confirman."),
        "claims.view_accountconfirmation",
        ("claims.confirm_account", _AUDITS),
        lambda: (len(awaiting_confirmation()), list_url("claims_accountconfirmation")),
    ),
    _Duty(
        _("Liquidaciones por pagar"),
        _("Están aprobadas: prepare una remesa."),
        "claims.view_settlement",
        ("claims.add_paymentbatch",),
        _settlements("to_pay"),
    ),
    _Duty(
        _("Reintegros pendientes"),
        _("Lo que los asegurados han cobrado de más."),
        "claims.view_paymentbatch",
        ("claims.record_recovery", _AUDITS),
        lambda: (len(debts()), page_url("claims_paymentbatch_prepare")),
    ),
    _Duty(
        _("Extornos por abonar"),
        _("Salen en la próxima remesa de pagos."),
        "claims.view_paymentbatch",
        ("claims.add_paymentbatch", "policies.record_payment"),
        lambda: (refunds_due().count(), page_url("claims_paymentbatch_prepare")),
    ),
    _Duty(
        _("Adeudos por presentar"),
        _("Prepare su remesa y envíela al banco."),
        "policies.view_debitbatch",
        ("policies.add_debitbatch",),
        lambda: (debits_due(timezone.localdate()).count(), page_url("policies_debitbatch_prepare")),
    ),
    _Duty(
        _("Liquidaciones con cifras supuestas"),
        _("Usan alguna cifra que no consta en las condiciones."),
        "claims.view_settlement",
        (_AUDITS,),
        _listed(Settlement, is_live__exact=1, rests_on_assumptions__exact=1),
    ),
    _Duty(
        _("Borradores de tarifa"),
        _("Termínelos, o revíselos y publíquelos."),
        "tariffs.view_planversion",
        ("tariffs.change_planversion", "tariffs.publish_planversion"),
        _listed(PlanVersion, state__exact="draft"),
    ),
    _Duty(
        _("Líneas sin plan para la cosecha de este año"),
        _("Abra su último plan y cópielo al año nuevo."),
        "tariffs.view_plan",
        ("tariffs.add_plan",),
        _lapsed_lines,
    ),
)


def tasks_for(user: User) -> list[Task]:
    """Late work first. Those with nothing pending are included, with a count of zero."""
    return [
        Task(duty.label, duty.hint, *duty.pending(), duty.late)
        for duty in _DUTIES
        if user.has_perm(duty.reads) and any(map(user.has_perm, duty.acts))
    ]

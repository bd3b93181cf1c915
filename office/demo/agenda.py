"""What awaits each login, counted from the records as they are now."""

from django.utils.translation import gettext as _

from claims.models import Claim, Doubt, Inspection, PaymentBatch, Settlement
from claims.notices.visits import OPEN, overdue
from claims.payments.accounts import awaiting_confirmation
from claims.settlements.backlog import to_approve, to_pay
from office.demo.cast import ADMINISTRATOR
from policies.models import Declaration
from tariffs.models import PlanVersion


def agenda() -> dict[str, str]:
    visits = Claim.objects.filter(adjuster__username="perito", state__in=OPEN)
    figures = {
        "notices": Claim.objects.filter(state=Claim.State.NOTIFIED).count(),
        "drafts": Declaration.objects.filter(state=Declaration.State.DRAFT).count(),
        "unpaid": Declaration.objects.filter(state=Declaration.State.ISSUED).count(),
        "visits": visits.count(),
        "overdue": visits.filter(overdue()).count(),
        "settlements": Settlement.objects.filter(to_approve()).count(),
        "doubts": Doubt.objects.open().count(),
        "payments": Settlement.objects.filter(to_pay()).count(),
        "accounts": len(awaiting_confirmation()),
        "versions": ", ".join(map(str, PlanVersion.objects.filter(state=PlanVersion.State.DRAFT))) or "—",
        "actas": Inspection.objects.count(),
        "approved": Settlement.objects.exclude(number=None).count(),
        "batches": PaymentBatch.objects.count(),
    }
    lines = {
        "oficina": _("Siniestros sin perito: %(notices)d; borradores: %(drafts)d; sin cobrar: %(unpaid)d"),
        "perito": _("Visitas: %(visits)d; fuera de plazo: %(overdue)d"),
        "direccion": _(
            "Por aprobar: %(settlements)d; reparos: %(doubts)d; por pagar: %(payments)d; "
            "cuentas por confirmar: %(accounts)d"
        ),
        "tarifas": _("Borrador en edición: %(versions)s"),
        "tarifas2": _("Borrador por previsualizar y publicar: %(versions)s"),
        "auditoria": _("Actas: %(actas)d; liquidaciones aprobadas: %(approved)d; remesas: %(batches)d"),
        ADMINISTRATOR: _("Usuarios, permisos y límites de aprobación"),
    }
    return {username: line % figures for username, line in lines.items()}

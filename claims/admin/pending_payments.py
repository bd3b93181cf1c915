"""The page of what is owed either way, from which a batch is ordered, and the steps on each balance."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext as _

from claims.forms.payments import BatchForm, PendingFilterForm, RecoveryForm, WriteOffForm
from claims.models import PaymentHold
from claims.payments.balances import Balance, balances, netted
from claims.payments.manual_holds import hold_payments, release_payments
from claims.payments.pending import PendingPayment, pending_payments, summed_up
from claims.payments.recoveries import RECOVER, WRITE_OFF, debt_sealed, record_recovery, write_off
from claims.payments.refunds import Refund, refunds
from claims.payments.transfers import PAY, make_batch
from common import formats
from common.admin.bank_batches import BankBatchAdmin
from common.admin.base import require
from common.admin.panels import panel
from common.admin.records import page_of
from common.admin.steps import ask_first
from common.forms import refusals_as_errors
from policies.models import Charge, Declaration, Insurer
from policies.services.bank_files import batch_warnings

Pending = PendingPayment | Refund
_SECTIONS = ("held", "recoveries", "offsets", "refunds", "owed")


def _section_of(item: Pending) -> str:
    if isinstance(item, Refund):
        return "held" if item.holds else "refunds"
    if item.is_held:
        return "held"
    if item.amount > 0:
        return "owed"
    return "recoveries" if item.amount else "offsets"


def _in_full(items: Iterable[Pending], trust_revisions: bool) -> dict[str, list[Balance | Refund]]:
    """By section. Their holds are worked out only where the glance found any."""
    payments = [item for item in items if isinstance(item, PendingPayment)]
    held = {payment.declaration_id for payment in payments if payment.is_held}
    others = {payment.declaration_id for payment in payments} - held
    shown = (*netted(others), *balances(held, trust_revisions=trust_revisions))
    found = {(balance.declaration.pk, balance.seal): balance for balance in shown}
    listed = defaultdict(list)
    for item in items:
        if full := item if isinstance(item, Refund) else found.get((item.declaration_id, item.seal)):
            listed[_section_of(item)].append(full)
    return dict(listed)


class PendingPaymentPages(BankBatchAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("recover/<int:declaration_id>/", self.recover_view, "recover"),
            self.route("write-off/<int:declaration_id>/", self.write_off_view, "write_off"),
            self.route("hold/<int:declaration_id>/", self.hold_view, "hold"),
            self.route("release/<int:declaration_id>/", self.release_view, "release"),
            *super().get_urls(),
        ]

    def prepare_view(self, request: Any) -> HttpResponse:
        posted = request.method == "POST"
        require(request, PAY if posted else "claims.view_paymentbatch")
        form = BatchForm(request.POST if posted else None, initial={"execution_on": timezone.localdate()})
        if form.is_valid():
            with refusals_as_errors(form):
                if batch := make_batch(**form.cleaned_data, by=request.user):
                    for notice in batch_warnings(form.cleaned_data["execution_on"], batch.execution_on):
                        messages.warning(request, notice)
                    return redirect(batch)
                messages.success(request, _("Cerradas por compensación, sin ninguna transferencia."))
                return redirect(self.url("prepare"))
        # After a refusal every case is rebuilt, so that the page shows whatever held the batch back.
        payments, to_refund = summed_up(balances()) if posted else pending_payments(), refunds()
        filters = PendingFilterForm(request.GET)
        if (asked := filters.declarations()) is not None:
            ids = set(asked)
            payments = [payment for payment in payments if payment.declaration_id in ids]
            to_refund = [refund for refund in to_refund if refund.declaration.pk in ids]
        sections: dict[str, list[Pending]] = {name: [] for name in _SECTIONS}
        pending: list[Pending] = [*payments, *to_refund]
        for item in pending:
            sections[_section_of(item)].append(item)
        page = page_of(request, [item for section in sections.values() for item in section])
        ready = [payment for payment in payments if payment.goes_in_a_batch]
        refundable = [refund for refund in to_refund if refund.goes_in_a_batch]
        listed = _in_full(page, trust_revisions=not posted)
        on_page = [item.box for section in listed.values() for item in section if item.goes_in_a_batch]
        return self.page(
            request,
            "claims/payment_prepare.html",
            _("Pagos pendientes"),
            form=form,
            filters=filters,
            shown=" ".join(f"{payment.declaration_id}:{payment.seal}" for payment in ready),
            shown_refunds=" ".join(f"{refund.charge.pk}:{refund.seal}" for refund in refundable),
            on_page=" ".join(on_page),
            # A refused order keeps the manager's choice.
            unticked={
                name for name in request.POST.get("listed", "").split() if f"pay_{name}" not in request.POST
            },
            total=sum(item.amount for item in pending if item.goes_in_a_batch),
            counts={name: len(section) for name, section in sections.items()},
            page=page,
            listed=listed,
            held_by_hand=set(PaymentHold.objects.values_list("declaration", flat=True)),
            choosing=request.user.has_perm(PAY),
            insurer=Insurer.current(),
            today=timezone.localdate(),
        )

    def recover_view(self, request: Any, declaration_id: int) -> HttpResponse:
        require(request, RECOVER)
        effect = _("Anótelo solo si el dinero ya está en la cuenta. Lo que falte seguirá pendiente.")
        return self._on_debt(
            request, declaration_id, _("Anotar reintegro"), record_recovery, RecoveryForm, effect
        )

    def write_off_view(self, request: Any, declaration_id: int) -> HttpResponse:
        require(request, WRITE_OFF)
        effect = _("Dejará de reclamarse y se anotará como pérdida. Puede anularse después.")
        return self._on_debt(request, declaration_id, _("Dar por perdido"), write_off, WriteOffForm, effect)

    def _on_debt(
        self, request: Any, declaration_id: int, title: str, service: Any, form_class: Any, effect: str
    ) -> HttpResponse:
        policy = get_object_or_404(Declaration, pk=declaration_id)
        seal = request.POST.get("seal") or request.GET.get("seal", "")
        debt, owes = debt_sealed(policy, seal), _("%(name)s debe %(amount)s.")
        return ask_first(
            self,
            request,
            policy,
            title,
            partial(service, declaration=policy),
            effects=[owes % {"name": debt.holder, "amount": formats.euros(-debt.amount)}, effect]
            if debt
            else [],
            bar=""
            if debt
            else _("Ese reintegro ya no está pendiente, o ha cambiado. No se ha anotado nada."),
            form_class=form_class,
            initial={"seal": seal},
            back=self.url("prepare"),
        )

    def hold_view(self, request: Any, declaration_id: int) -> HttpResponse:
        effect = _(
            "Ni sus indemnizaciones ni sus extornos entrarán en una remesa hasta que se levante la retención."
        )
        return self._on_policy(request, declaration_id, _("Retener el pago"), hold_payments, effect)

    def release_view(self, request: Any, declaration_id: int) -> HttpResponse:
        effect = _("Lo que se le debe podrá entrar en la próxima remesa, si nada más lo retiene.")
        return self._on_policy(request, declaration_id, _("Levantar la retención"), release_payments, effect)

    def _on_policy(
        self, request: Any, declaration_id: int, title: str, service: Any, effect: str
    ) -> HttpResponse:
        require(request, PAY)
        policy = get_object_or_404(Declaration, pk=declaration_id)
        effects = [*(f"«{hold}»" for hold in policy.payment_holds.all()), effect]
        step = partial(service, declaration=policy)
        return ask_first(self, request, policy, title, step, effects=effects, back=self.url("prepare"))


@panel(
    Declaration, "claims/panels/payments.html", "claims.view_transfer", place=22, states=["in_force", "void"]
)
def payments(declaration: Declaration) -> dict[str, Any]:
    due = Charge.objects.due().filter(receipt__declaration=declaration, amount__lt=0)
    return {
        "balances": balances([declaration.pk], trust_revisions=True),
        "refunds": refunds(ids) if (ids := list(due.values_list("pk", flat=True))) else [],
        "holds": declaration.payment_holds.all(),
        "transfers": declaration.transfers.order_by("pk"),
        "today": timezone.localdate(),
    }

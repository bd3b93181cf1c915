import io
from typing import Any

from django.contrib import admin
from django.contrib.auth.models import User
from django.db.models import BooleanField, ExpressionWrapper, Prefetch, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.html import format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from claims.admin.approvals import ApprovalPages
from claims.admin.backlog import SettlementBacklog
from claims.admin.doubt_cards import card_of
from claims.admin.settlement_filters import AmountFilter, LiveFilter, StaleFilter
from claims.admin.simulator import SimulatorPages
from claims.cases.stored import case_of
from claims.doubt_codes import Code
from claims.doubts.register import refresh_doubts
from claims.models import Claim, Inspection, Settlement, Transfer
from claims.models.settlements import BULKY_FIELDS
from claims.settlements.advances import deduction_of, is_worth_offering
from claims.settlements.approval import APPROVE, bars, waits
from claims.settlements.archives import start_archive
from claims.settlements.backlog import NEAR_MINIMUM, looks_stale, open_doubt_count
from claims.settlements.documents import changes_of, pdf_name, settlement_pdf, statement_of
from claims.settlements.drafts import is_stale, settle_declarations
from claims.settlements.season import SeasonJob, live_settlements
from common import formats
from common.admin.base import ReadOnlyAdmin, require
from common.list_cells import BLANK, ListCell, dated, figure, quantity
from common.problems import Refused
from common.templatetags.pedrisco import badge, state_badge


def _is_overdue(settlement: Settlement) -> bool:
    unpaid = settlement.state in (Settlement.State.DRAFT, Settlement.State.APPROVED)
    due_on = settlement.payment_due_on
    return unpaid and settlement.amount_due > 0 and due_on is not None and due_on < timezone.localdate()


def _doubts_of(settlement: Settlement, user: User) -> list[dict[str, Any]]:
    """They are the policy's, so a settlement that is neither live nor still to be paid shows none."""
    if not settlement.is_live and settlement.state != Settlement.State.APPROVED:
        return []
    refresh_doubts([settlement.declaration_id])
    current = settlement.declaration.doubts.current().select_related("accepted_by")
    return [card_of(doubt, user) for doubt in current.order_by("-state", "-at_stake", "pk")]


@admin.register(Settlement)
class SettlementAdmin(ApprovalPages, SimulatorPages, ReadOnlyAdmin):
    list_display = ["policy", "reference", "holder", "badges", "doubts", "amount", "due", "deadline"]
    actions = ["approve_selected", "download_selected"]
    list_filter = [
        SettlementBacklog,
        LiveFilter,
        "state",
        StaleFilter,
        AmountFilter,
        "declaration__plan",
        "rests_on_assumptions",
    ]
    list_select_related = ["declaration__holder"]
    search_fields = ["declaration__number", "declaration__holder__name", "declaration__holder__nif"]
    search_help_text = _("Póliza, nombre o NIF")
    empty_hint = _("Aún no hay liquidaciones. Cargue las peritaciones y pulse «Liquidar la campaña».")

    @admin.display(description=_("póliza"), ordering="declaration__number")
    def policy(self, settlement: Settlement) -> str:
        return settlement.declaration.number

    @admin.display(description=_("número"), ordering="number")
    def reference(self, settlement: Settlement) -> str:
        return figure(settlement.reference or BLANK)

    @admin.display(description=_("asegurado"), ordering="declaration__holder__name")
    def holder(self, settlement: Settlement) -> str:
        return settlement.declaration.holder.name

    @admin.display(description=_("estado"), ordering="state")
    def badges(self, settlement: Any) -> str:
        marks = [state_badge(settlement)]
        if settlement.looks_stale:
            marks.append(badge("warning", gettext("Por recalcular")))
        if settlement.rests_on_assumptions:
            marks.append(badge("assumed", gettext("Cifras supuestas")))
        return ListCell(format_html_join(" ", "{}", zip(marks)), " ".join(str(mark.value) for mark in marks))

    @admin.display(description=_("reparos"))
    def doubts(self, settlement: Any) -> str:
        count = settlement.open_doubts if settlement.state != Settlement.State.REPLACED else 0
        return figure(badge("warning", str(count)) if count else BLANK, count)

    @admin.display(description=_("indemnización neta"), ordering="net")
    def amount(self, settlement: Settlement) -> str:
        return quantity(settlement.net, formats.EUROS)

    @admin.display(description=_("a pagar"), ordering="amount_due")
    def due(self, settlement: Settlement) -> str:
        return quantity(settlement.amount_due, formats.EUROS)

    @admin.display(description=_("plazo de pago"), ordering="payment_due_on")
    def deadline(self, settlement: Settlement) -> str:
        if not settlement.payment_due_on:
            return BLANK
        overdue = badge("error", gettext("Vencido")) if _is_overdue(settlement) else ""
        return dated(settlement.payment_due_on, overdue)

    @admin.action(description=_("Descargar sus PDF en un ZIP"), permissions=["view"])
    def download_selected(self, request: Any, settlements: QuerySet[Settlement]) -> HttpResponse:
        return redirect(start_archive(ids=list(settlements.values_list("pk", flat=True)), by=request.user))

    def get_queryset(self, request: HttpRequest) -> QuerySet[Settlement]:
        stale = ExpressionWrapper(looks_stale(), BooleanField())
        settlements = super().get_queryset(request).defer(*BULKY_FIELDS)
        return settlements.annotate(looks_stale=stale, open_doubts=open_doubt_count())

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        tools = super().list_tools(request)
        if request.user.has_perm(SeasonJob.permission):
            tools.append((gettext("Liquidar la campaña"), reverse("admin:claims_seasonrun_start")))
        if request.user.has_perm("claims.add_paymentbatch"):
            tools.append((gettext("Preparar remesa"), reverse("admin:claims_paymentbatch_prepare")))
        return tools

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/pdf/", self.pdf_view, "pdf"),
            self.route("<int:object_id>/recalculate/", self.recalculate_view, "recalculate"),
            *super().get_urls(),
        ]

    def summary_context(self, request: Any, record: Settlement) -> dict[str, Any]:
        others = record.declaration.settlements.exclude(pk=record.pk).select_related("version__plan")
        is_draft = record.state == Settlement.State.DRAFT
        approves = is_draft and request.user.has_perm(APPROVE)
        obstacles = waits(record, case_of(record.declaration)) if is_draft else []
        obstacles += bars(record, request.user) if approves else []
        doubts = _doubts_of(record, request.user)
        in_doubt = any(doubt["is_open"] for doubt in doubts)
        claims = record.declaration.claims.exclude(state=Claim.State.WITHDRAWN).order_by("occurred_on", "pk")
        actas = Inspection.objects.defer("content").order_by("pk")
        return {
            "obstacles": obstacles,
            "deduction": deduction_of(record),
            "offers_advance": approves and is_worth_offering(record.declaration),
            "doubts": doubts,
            "in_doubt": in_doubt,
            "changes": changes_of(record),
            "claims": claims.prefetch_related(Prefetch("inspections", actas)),
            "may_approve": approves and not obstacles and not in_doubt,
            "may_send_back": approves
            and not any(it["is_open"] and it["record"].code == Code.SENT_BACK for it in doubts),
            "overdue": _is_overdue(record),
            "transfers": Transfer.objects.filter(payments__settlement=record).select_related("batch"),
            "settlement": record,
            "near_minimum": [
                (record.heading["comarcas"][line.unit], line) for line in record.lines.filter(NEAR_MINIMUM)
            ],
            "statement": statement_of(record),
            "stale": record.is_live and is_stale(record),
            "others": others.defer(*BULKY_FIELDS),
        }

    def pdf_view(self, request: HttpRequest, object_id: int) -> FileResponse:
        settlement = self.visible_object(request, object_id)
        return FileResponse(
            io.BytesIO(settlement_pdf(settlement)), as_attachment=True, filename=pdf_name(settlement)
        )

    @method_decorator(require_POST)
    def recalculate_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, SeasonJob.permission)
        declaration = self.visible_object(request, object_id).declaration
        for reason in settle_declarations(ids=[declaration.pk]).failures.values():
            self.report_refusal(request, Refused(reason))
        return redirect(live_settlements().filter(declaration=declaration).first() or declaration)

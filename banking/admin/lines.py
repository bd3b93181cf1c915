"""The bank's lines, and the steps that a person takes on them."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from banking import agenda, decisions
from banking.admin.concepts import add_concepts
from banking.admin.files import upload_tool
from banking.alarms import subject_of
from banking.candidates import candidate_named, candidates
from banking.decisions import MATCH
from banking.effects import reasons_in_words
from banking.models import LINE_WORKFLOW, BankLine
from banking.notes import Note
from common import formats
from common.admin.base import ReadOnlyAdmin, require
from common.admin.steps import ReasonForm, ask_first
from common.forms import refusals_as_errors
from common.list_cells import dated, quantity
from common.problems import Refused
from common.templatetags.pedrisco import badge

Effect = BankLine.Effect
_TWICE = _("Si algo se ha pagado o cobrado de nuevo desde entonces, quedará por devolver.")
_DOING: dict[str, Any] = {
    Effect.PAYMENT: _("El recibo quedará pagado en la fecha del apunte."),
    Effect.RECOVERY: _("El importe del apunte se descontará de lo que debe el asegurado."),
    Effect.RETURN: _("La orden quedará devuelta. Un adeudo de prima devuelto deja nula su póliza."),
    Effect.CANCELLATION: _("La remesa quedará anulada, y sus órdenes volverán a estar pendientes."),
    Effect.CONFIRMATION: _("La remesa quedará confirmada, y ya no podrá anularse."),
    Effect.AGREEMENT: _("No cambia nada más: ya estaba anotado."),
    "": _("Se dará la alarma, y se retendrán los pagos de sus pólizas."),
}
_UNDOING: dict[str, Any] = {
    Effect.PAYMENT: [_("El recibo volverá a estar pendiente.")],
    Effect.RECOVERY: [_("El asegurado volverá a deber este importe.")],
    Effect.RETURN: [_("La orden contará de nuevo como ejecutada."), _TWICE],
    Effect.CANCELLATION: [_("La remesa contará de nuevo como enviada."), _TWICE],
    Effect.CONFIRMATION: [_("La remesa dejará de estar confirmada, si ningún otro apunte la confirma.")],
    Effect.RESTORATION: [_("La remesa volverá a estar anulada, o la orden, devuelta.")],
}


@admin.register(BankLine)
class BankLineAdmin(ReadOnlyAdmin):
    list_display = ["dated", "kind", "signed_amount", "concept", "badge", "outcome"]
    list_filter = ["state", "kind"]
    search_fields = ["text", "party", "end_to_end_id", "bank_reference"]
    search_help_text = _("Concepto, titular o referencia")
    actions = ["set_aside_selected"]
    empty_hint = _("Cargue las respuestas y los extractos del banco, y sus apuntes aparecerán aquí.")

    def prepare_rows(self, records: Sequence[Any]) -> None:
        add_concepts(records)

    @admin.display(description=_("fecha"), ordering="day")
    def dated(self, line: BankLine) -> str:
        return dated(line.day)

    @admin.display(description=_("importe"), ordering="amount")
    def signed_amount(self, line: BankLine) -> str:
        return quantity(line.amount, formats.EUROS)

    @admin.display(description=_("concepto"))
    def concept(self, line: Any) -> str:
        return str(line.concept)

    @admin.display(description=_("estado"), ordering="state")
    def badge(self, line: BankLine) -> str:
        return badge(line.tone, line.get_state_display())

    @admin.display(description=_("qué ocurre"))
    def outcome(self, line: BankLine) -> str:
        return line.explanation or line.reason

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        retry = [(gettext("Conciliar de nuevo"), self.url("retry"))] if request.user.has_perm(MATCH) else []
        return [*upload_tool(request), *retry]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("retry/", self.retry_view, "retry"),
            self.route("<int:object_id>/match/", self.match_view, "match"),
            self.route("<int:object_id>/set-aside/", self.set_aside_view, "set_aside"),
            self.route("<int:object_id>/unmatch/", self.unmatch_view, "unmatch"),
            self.route("<int:object_id>/resolve/", self.resolve_view, "resolve"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: BankLine) -> dict[str, Any]:
        may = (
            request.user.has_perms([MATCH, decisions.permission_over(record)])
            and record.note != Note.ITEMISED
        )
        search = request.GET.get("q", "").replace("\0", "").strip()
        return {
            "moves": LINE_WORKFLOW.available(record) if may else set(),
            "reasons": reasons_in_words(record),
            "search": search,
            "candidates": candidates(record, search) if LINE_WORKFLOW.allows(record, "match") else [],
            "links": filter(
                None, (record.charge, record.transfer, record.debit and record.debit.charge, record.batch)
            ),
        }

    def _line(self, request: HttpRequest, object_id: int) -> BankLine:
        require(request, MATCH)
        return self.visible_object(request, object_id)

    def match_view(self, request: Any, object_id: int) -> HttpResponse:
        line, target = self._line(request, object_id), request.GET.get("target", "")
        effects: list[Any] = []
        bar = ""
        try:
            chosen = candidate_named(line, target)
        except Refused as refusal:
            bar = refusal.problems[0].message
        else:
            effects = [f"{chosen.label} · {formats.euros(chosen.amount)}", _DOING[chosen.verdict.effect]]
            if not line.is_for(chosen.amount):
                effects.append(Note.WRONG_AMOUNT.label)
        step = partial(decisions.match_line, line=line, target=target)
        return ask_first(
            self, request, line, _("Conciliar"), step, effects=effects, form_class=forms.Form, bar=bar
        )

    def set_aside_view(self, request: Any, object_id: int) -> HttpResponse:
        line = self._line(request, object_id)
        effects = [_("El apunte saldrá de la lista sin anotar nada. Podrá devolverlo a ella.")]
        if is_alarm := line.state == BankLine.State.ALARM:
            effects.append(
                _("Se levantará la retención de los pagos. Hágalo solo si el banco no lo ha ejecutado.")
            )
        step = partial(decisions.set_aside, line=line)
        return ask_first(self, request, line, _("Apartar"), step, effects=effects, is_grave=is_alarm)

    def unmatch_view(self, request: Any, object_id: int) -> HttpResponse:
        line = self._line(request, object_id)
        effects = [*_UNDOING.get(line.effect, ()), _("El apunte volverá a la lista, sin conciliar.")]
        step = partial(decisions.unmatch_line, line=line)
        return ask_first(self, request, line, _("Devolver a la lista"), step, effects=effects)

    def resolve_view(self, request: Any, object_id: int) -> HttpResponse:
        line = self._line(request, object_id)
        message = gettext("%(subject)s contará como ejecutada, y se levantará la retención de los pagos.")
        effects: list[Any] = (
            [message % {"subject": subject_of(line)}, _TWICE] if line.state == line.State.ALARM else []
        )
        step = partial(decisions.resolve_alarm, line=line)
        return ask_first(self, request, line, _("Dar por ejecutado"), step, effects=effects, is_grave=True)

    def retry_view(self, request: Any) -> HttpResponse:
        require(request, MATCH)
        if request.method != "POST":
            hint = _(
                "Se revisarán los apuntes sin conciliar que nadie ha tocado, y se anotará lo que sea seguro."
            )
            return self.page(request, "banking/selection.html", gettext("Conciliar de nuevo"), hint=hint)
        return self._done(request, decisions.retry_lines(by=request.user))

    def has_match_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(MATCH)

    @admin.action(description=_("Apartar los apuntes elegidos"), permissions=["match"])
    def set_aside_selected(self, request: Any, lines: QuerySet[BankLine]) -> HttpResponse:
        form = ReasonForm(request.POST if "reason" in request.POST else None)
        ids = list(lines.values_list("pk", flat=True))
        if form.is_valid():
            with refusals_as_errors(form):
                return self._done(
                    request, decisions.set_aside_all(ids=ids, by=request.user, **form.cleaned_data)
                )
        hint = gettext("Apuntes que saldrán de la lista sin anotar nada: %(count)d.") % {"count": len(ids)}
        return self.page(request, "banking/selection.html", gettext("Apartar"), hint=hint, form=form, ids=ids)

    def _done(self, request: HttpRequest, count: int) -> HttpResponse:
        messages.success(
            request, gettext("Apuntes que han salido de la lista: %(count)d.") % {"count": count}
        )
        return redirect(agenda.unmatched_url())

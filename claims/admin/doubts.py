"""Doubts: their list, their pages, and the answers to them."""

import re
from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, QuerySet, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.admin.doubt_cards import accepting_label, card_of, state_badge_of
from claims.admin.mending import MendingPages
from claims.doubt_codes import CODES_OF, Code, Kind
from claims.doubts.register import refresh_doubts
from claims.doubts.sources import model_of, record_of
from claims.doubts.wording import fact_in_words
from claims.forms.notices import ReasonForm
from claims.models import Appraisal, Doubt
from claims.settlements.answers_to_doubts import (
    accept_doubt,
    may_answer,
    start_accepting,
    withdraw_acceptance,
)
from claims.settlements.approval import APPROVE
from claims.settlements.season import live_settlements
from common import formats
from common.admin.base import ReadOnlyAdmin, require
from common.forms import refusals_as_errors
from common.list_cells import quantity
from common.lookups import Among
from policies.models import InsuredParcel


class StateFilter(admin.SimpleListFilter):
    """The list opens on what awaits an answer."""

    title = _("estado")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [
            ("accepted", gettext("Aceptados")),
            ("closed", gettext("Cerrados")),
            ("any", gettext("Todos")),
        ]

    def choices(self, changelist: Any) -> Any:
        default, *others = super().choices(changelist)
        return [dict(default) | {"display": gettext("Abiertos"), "narrows": True}, *others]

    def queryset(self, request: HttpRequest, queryset: Any) -> QuerySet[Doubt]:
        return queryset if self.value() == "any" else queryset.in_state(self.value() or Doubt.State.OPEN)


class KindFilter(admin.SimpleListFilter):
    title = _("clase")
    parameter_name = "kind"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return Kind.choices()

    def queryset(self, request: HttpRequest, queryset: QuerySet[Doubt]) -> QuerySet[Doubt]:
        codes = {kind.value: codes for kind, codes in CODES_OF.items()}
        return queryset.filter(code__in=codes.get(kind, ())) if (kind := self.value()) else queryset


class SelectionForm(ReasonForm):
    ids = forms.CharField(widget=forms.HiddenInput)
    """In one field, since a request may carry only a thousand."""

    def chosen(self) -> list[int]:
        return [int(pk) for pk in re.findall(r"\b[0-9]{1,18}\b", self["ids"].value() or "")]


@admin.register(Doubt)
class DoubtAdmin(MendingPages, ReadOnlyAdmin):
    list_display = ["policy", "holder", "code", "first_fact", "amount", "badge", "accepted_by", "reason"]
    list_filter = [StateFilter, KindFilter, "code", "declaration__plan"]
    list_select_related = ["declaration__holder", "accepted_by"]
    actions = ["accept_selected"]
    search_fields = ["declaration__number", "declaration__holder__name", "declaration__holder__nif"]
    search_help_text = _("Póliza, nombre o NIF")
    empty_hint = _("No hay reparos. Aparecen al liquidar, si algún dato dudoso cambia el importe.")

    def get_list_display(self, request: HttpRequest) -> Any:
        return self.list_display if request.GET.get("state") else self.list_display[:-3]

    @admin.display(description=_("póliza"), ordering="declaration__number")
    def policy(self, doubt: Doubt) -> str:
        return doubt.declaration.number

    @admin.display(description=_("asegurado"), ordering="declaration__holder__name")
    def holder(self, doubt: Doubt) -> str:
        return doubt.declaration.holder.name

    @admin.display(description=_("datos en duda"))
    def first_fact(self, doubt: Doubt) -> str:
        text, more = fact_in_words(doubt.facts[0]).text, len(doubt.facts) - 1
        return f"{text} ({gettext('y %(count)d más') % {'count': more}})" if more else text

    @admin.display(description=_("importe en duda"), ordering="at_stake")
    def amount(self, doubt: Doubt) -> str:
        return quantity(doubt.at_stake, formats.EUROS)

    @admin.display(description=_("estado"), ordering="state")
    def badge(self, doubt: Doubt) -> str:
        return state_badge_of(doubt)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("accept/", self.bulk_accept_view, "bulk_accept"),
            self.route("<int:object_id>/accept/", self.accept_view, "accept"),
            self.route("<int:object_id>/reopen/", self.reopen_view, "reopen"),
            self.route("<int:object_id>/mend/<int:position>/", self.mend_view, "mend"),
            *super().get_urls(),
        ]

    def summary_context(self, request: Any, record: Doubt) -> dict[str, Any]:
        refresh_doubts([record.declaration_id])
        record.refresh_from_db()
        settlement = live_settlements().filter(declaration=record.declaration_id).only("pk").first()
        return {"doubt": card_of(record, request.user, whole=True), "settlement": settlement}

    def mend_view(self, request: HttpRequest, object_id: int, position: int) -> HttpResponse:
        """Found only when asked for, so that a page of doubts needs no query for each link."""
        doubt = self.visible_object(request, object_id)
        if position >= len(doubt.facts):
            raise Http404
        fact = doubt.facts[position]
        record = record_of(doubt, fact)
        if doubt.code == Code.REPEATED_LOSS:
            return redirect(getattr(record, "claim", record))
        is_itself = isinstance(record, model_of(fact)) and fact["rule"] != "insured_twice"
        if model_of(fact) is Appraisal and isinstance(record, InsuredParcel):
            if request.user.has_perm("claims.add_appraisal"):
                return redirect(f"{reverse('admin:claims_appraisal_add')}?parcel={record.pk}")
        elif is_itself and ("parcel" in fact["inputs"] or not hasattr(record, "get_absolute_url")):
            return redirect(f"admin:{record._meta.app_label}_{record._meta.model_name}_change", record.pk)
        return redirect(record)

    def accept_view(self, request: Any, object_id: int) -> HttpResponse:
        doubt = self.visible_object(request, object_id)
        if not may_answer(request.user, doubt):
            raise PermissionDenied
        return self._answer(request, doubt, accept_doubt, accepting_label(doubt.code))

    def reopen_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, APPROVE)
        doubt = self.visible_object(request, object_id)
        return self._answer(request, doubt, withdraw_acceptance, gettext("Retirar la aceptación"))

    def _answer(self, request: Any, doubt: Doubt, service: Callable[..., Doubt], title: str) -> HttpResponse:
        form = ReasonForm(request.POST if request.method == "POST" else None)
        if form.is_valid():
            with refusals_as_errors(form):
                answered = service(doubt=doubt, by=request.user, **form.cleaned_data)
                messages.success(
                    request, f"{answered.get_code_display()}: {answered.get_state_display().lower()}."
                )
                return redirect(
                    live_settlements().filter(declaration=doubt.declaration_id).first() or answered
                )
        context = self.summary_context(request, doubt)
        return self.page(request, "claims/doubts/answer.html", title, form=form, record=doubt, **context)

    def has_accept_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(APPROVE)

    @admin.action(description=_("Aceptar los seleccionados"), permissions=["accept"])
    def accept_selected(self, request: HttpRequest, doubts: Any) -> HttpResponse:
        ids = " ".join(map(str, doubts.open().values_list("pk", flat=True)))
        return self._selection_page(request, SelectionForm(initial={"ids": ids}))

    def bulk_accept_view(self, request: Any) -> HttpResponse:
        require(request, APPROVE)
        form = SelectionForm(request.POST if request.method == "POST" else None)
        if form.is_valid():
            with refusals_as_errors(form):
                return redirect(
                    start_accepting(ids=form.chosen(), reason=form.cleaned_data["reason"], by=request.user)
                )
        return self._selection_page(request, form)

    def _selection_page(self, request: HttpRequest, form: SelectionForm) -> HttpResponse:
        chosen = Doubt.objects.filter(Among("pk", form.chosen())).order_by("code").values("code")
        groups = [
            group | {"label": Code(group["code"]).label}
            for group in chosen.annotate(count=Count("pk"), total=Sum("at_stake"))
        ]
        title = accepting_label(str(groups[0]["code"])) if len(groups) == 1 else gettext("Aceptar")
        return self.page(request, "claims/doubts/selection.html", title, form=form, groups=groups)

"""Asking for a policy's cancellation, and confirming or dropping it."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _

from claims.mending import cancellations
from claims.mending.cancellation_effects import effects_of, figures_in_words
from claims.mending.cancellations import ASK, CONFIRM
from claims.models import Cancellation
from common.admin.base import ReadOnlyAdmin, require
from common.admin.panels import panel
from common.admin.steps import ReasonForm, ask_first
from policies.models import Declaration
from policies.services.cancelled_premiums import cash_collected

_VOID = _("La póliza quedará nula, y se retirará su borrador de liquidación.")
_COPY = _(
    "Se creará un borrador igual con otro número, sin siniestros ni seguro complementario. "
    "No cubre nada hasta que se emita, o hasta que un fichero lo ponga en vigor."
)


class RequestForm(ReasonForm):
    reissue = forms.BooleanField(label=_("Emitirla de nuevo, corregida"), required=False, help_text=_COPY)


class ConfirmationForm(forms.Form):
    seal = forms.CharField(widget=forms.HiddenInput)


@admin.register(Cancellation)
class CancellationAdmin(ReadOnlyAdmin):
    list_display = ["declaration", "state", "reason", "reissue", "asked_by", "asked_at"]
    list_filter = ["state"]
    list_select_related = ["declaration", "asked_by"]
    search_fields = ["declaration__number", "declaration__holder__name", "declaration__holder__nif"]
    search_help_text = _("Póliza, nombre o NIF")
    empty_hint = _("La cancelación de una póliza se pide desde su página.")

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("policy/<int:declaration_id>/", self.request_view, "request"),
            self.route("<int:object_id>/confirm/", self.confirm_view, "confirm"),
            self.route("<int:object_id>/drop/", self.drop_view, "drop"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Cancellation) -> dict[str, Any]:
        is_pending = record.state == Cancellation.State.PENDING
        figures = effects_of(record.declaration).figures if is_pending else record.figures
        return {
            "effects": figures_in_words(figures) if figures else [],
            "overpaid": max(-cash_collected(record.declaration_id), 0),
        }

    def request_view(self, request: Any, declaration_id: int) -> HttpResponse:
        require(request, ASK)
        policy = get_object_or_404(Declaration, pk=declaration_id)
        wait = _(
            "Debe confirmarlo otra persona, de dirección. Hasta entonces se retienen los pagos de la póliza."
        )
        return ask_first(
            self,
            request,
            policy,
            _("Pedir la cancelación"),
            partial(cancellations.request_cancellation, declaration=policy),
            effects=[wait, _VOID, *figures_in_words(effects_of(policy).figures)],
            form_class=RequestForm,
            bar=cancellations.bar_to_requesting(policy),
        )

    def confirm_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, CONFIRM)
        record = self.visible_object(request, object_id)
        effects = effects_of(record.declaration)
        response = ask_first(
            self,
            request,
            record,
            _("Confirmar la cancelación"),
            partial(cancellations.confirm_cancellation, cancellation=record),
            effects=[
                f"«{record.reason}»",
                _VOID,
                *figures_in_words(effects.figures),
                *[_COPY] * record.reissue,
            ],
            form_class=ConfirmationForm,
            initial={"seal": effects.seal},
            bar=cancellations.bar_to_confirming(record, request.user),
            is_grave=True,
        )
        if shown := getattr(response, "context_data", None):
            # A refusal shows today's figures, so the form must carry their seal, and be ticked again.
            shown["form"].data = {"seal": effects.seal}
        return response

    def drop_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, ASK)
        record = self.visible_object(request, object_id)
        step = partial(cancellations.drop_cancellation, cancellation=record)
        effect = _("La póliza seguirá como está, y esta petición dejará de retener sus pagos.")
        return ask_first(self, request, record, _("Descartar la petición"), step, effects=[effect])


@panel(Declaration, "claims/panels/cancellations.html", "claims.view_cancellation", place=4)
def requests(declaration: Declaration) -> dict[str, Any]:
    standing = declaration.cancellations.exclude(state=Cancellation.State.DROPPED)
    return {
        "cancellations": standing.select_related("replacement"),
        "origin": Cancellation.objects.filter(replacement=declaration).first(),
    }


@panel(Declaration, "claims/panels/cancel.html", ASK, place=71, states=["issued", "in_force"])
def offer(declaration: Declaration) -> dict[str, Any]:
    return {"bar": cancellations.bar_to_requesting(declaration)}

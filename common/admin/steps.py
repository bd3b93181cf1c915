"""The page that says what a step will do, and asks for its reason, before taking it."""

from collections.abc import Callable, Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.admin.base import BaseAdmin
from common.forms import refusals_as_errors
from common.reasons import REASON_LENGTH


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Motivo"), max_length=REASON_LENGTH)


def ask_first(
    admin: BaseAdmin,
    request: Any,
    record: Any,
    title: StrOrPromise,
    service: Callable[..., Any],
    *,
    effects: Sequence[StrOrPromise],
    form_class: type[forms.Form] = ReasonForm,
    initial: dict[str, Any] | None = None,
    bar: str = "",
    is_grave: bool = False,
    back: str = "",
) -> HttpResponse:
    """`service` takes the form's values and `by`. `bar` is why the step cannot be taken, if that is known.

    A grave step also needs a tick, so that no stray Enter takes it.
    """
    form = form_class(request.POST if request.method == "POST" else None, initial=initial)
    if is_grave:
        form.fields["understood"] = forms.BooleanField(label=_("He leído lo que va a ocurrir"))
    back = back or record.get_absolute_url()
    if form.is_valid():
        form.cleaned_data.pop("understood", None)
        with refusals_as_errors(form):
            service(by=request.user, **form.cleaned_data)
            messages.success(request, _("Hecho: %(step)s (%(record)s).") % {"step": title, "record": record})
            return redirect(back)
    shown = {"record": record, "form": form, "effects": effects, "bar": bar, "back": back}
    return admin.page(request, "admin/pedrisco_step.html", str(title), opts=record._meta, **shown)

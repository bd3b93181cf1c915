"""The pages that enrol a device and ask for its code."""

from base64 import b32encode
from textwrap import wrap
from typing import Any

import django_otp
import segno
from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.debug import sensitive_post_parameters
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from common import second_factor
from common.forms import refusals_as_errors

# Kept in the session until confirmed, so that no other session of the same user can have seen it.
_OFFERED_KEY = "offered_totp_key"


class CodeForm(forms.Form):
    code = forms.CharField(
        label=gettext_lazy("Código de 6 cifras"),
        max_length=12,
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}),
    )

    def clean_code(self) -> str:
        return "".join(self.cleaned_data["code"].split())


@sensitive_post_parameters()
def enrol(request: Any) -> HttpResponse:
    if second_factor.device_of(request.user):
        return _page(request, "security/totp_enrolled.html")
    offered = TOTPDevice(user=request.user, key=request.session.setdefault(_OFFERED_KEY, default_key()))
    form = CodeForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_as_errors(form):
            device = second_factor.enrol(user=request.user, key=offered.key, **form.cleaned_data)
            del request.session[_OFFERED_KEY]
            messages.success(request, _("Verificación en dos pasos activada."))
            return _admit(request, device)
    return _page(
        request,
        "security/totp_enrol.html",
        form=form,
        required=second_factor.is_required_of(request.user),
        qr=segno.make_qr(offered.config_url).svg_data_uri(scale=4, light="white"),
        key=" ".join(wrap(b32encode(offered.bin_key).decode(), 4)),
    )


@sensitive_post_parameters()
def verify(request: Any) -> HttpResponse:
    if request.user.is_verified() or not second_factor.device_of(request.user):
        return _onward(request)
    form = CodeForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_as_errors(form):
            return _admit(request, second_factor.verify(user=request.user, **form.cleaned_data))
    return _page(request, "security/totp_verify.html", form=form)


def _admit(request: Any, device: TOTPDevice) -> HttpResponse:
    request.session.cycle_key()
    django_otp.login(request, device)
    return _onward(request)


def _onward(request: Any) -> HttpResponse:
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    return redirect(wanted if is_ours else reverse("admin:index"))


def _page(request: Any, template: str, **context: Any) -> HttpResponse:
    shared = {
        "title": _("Verificación en dos pasos"),
    }
    return render(request, template, shared | context)

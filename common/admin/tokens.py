"""Everyone manages their own API tokens, and a superuser everyone's."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from common.admin.base import ReadOnlyAdmin
from common.api.tokens import USUAL_DAYS, create_token, revoke_token
from common.forms import WholeNumberField, refusals_as_errors
from common.models import ApiToken
from common.templatetags.pedrisco import badge


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Nombre"), help_text=_("El programa que la usará."))
    days = WholeNumberField(label=_("Días de validez"), initial=USUAL_DAYS)
    user = forms.ModelChoiceField(
        User.objects.filter(is_active=True, is_staff=True).order_by("username"),
        label=_("Usuario"),
        help_text=_("La clave tendrá sus mismos permisos."),
    )


@admin.register(ApiToken)
class ApiTokenAdmin(ReadOnlyAdmin):
    list_display = ["name", "user", "prefix", "expires_at", "last_used_at", "state"]
    list_select_related = ["user"]
    search_fields = ["name", "prefix", "user__username"]
    empty_hint = _("Cree una clave para que otro programa trabaje con Pedrisco en su nombre.")

    @admin.display(description=_("estado"))
    def state(self, token: ApiToken) -> str:
        if token.is_live:
            return badge("in_force", gettext("Activa"))
        return badge("void", gettext("Revocada") if token.revoked_at else gettext("Caducada"))

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_staff

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_staff

    def get_queryset(self, request: Any) -> QuerySet[ApiToken]:
        tokens = super().get_queryset(request)
        return tokens if request.user.is_superuser else tokens.filter(user=request.user)

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        return [
            (gettext("Crear una clave"), self.url("create")),
            (gettext("Ver la API"), reverse("api:docs")),
        ]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("create/", self.create_view, "create"),
            self.route("<int:object_id>/revoke/", self.revoke_view, "revoke"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: ApiToken) -> dict[str, Any]:
        return {"state": self.state(record)}

    def create_view(self, request: Any) -> HttpResponse:
        form = TokenForm(request.POST if request.method == "POST" else None, initial={"user": request.user})
        if not request.user.is_superuser:
            del form.fields["user"]
        secret = ""
        if form.is_valid():
            with refusals_as_errors(form):
                secret = create_token(**{"user": request.user} | form.cleaned_data, by=request.user)
        title = gettext("Nueva clave de la API")
        return self.page(request, "common/apitoken_create.html", title, form=form, secret=secret)

    @method_decorator(require_POST)
    def revoke_view(self, request: Any, object_id: int) -> HttpResponse:
        revoke_token(token=self.visible_object(request, object_id), by=request.user)
        messages.success(request, gettext("Clave revocada."))
        return redirect(self.url("changelist"))

"""The stock admin, with Pedrisco's name, order and home page."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, URLResolver, path, re_path
from django.utils.translation import get_language, pgettext_lazy

APP_ORDER = ("claims", "policies", "banking", "ledger", "tariffs", "parcels", "common")
# Django's own pattern for these pages changes with each new app, and routes are compared between releases.
_RELEASED_APP_INDEX = r"^(?P<app_label>common|auth|claims|policies|tariffs|parcels)/$"


class PedriscoSite(admin.AdminSite):
    site_header = site_title = "Pedrisco"
    site_url = None
    index_title = pgettext_lazy("page", "Inicio")
    login_template = "field/sign_in.html"
    logout_template = "field/signed_out.html"

    def __init__(self, name: str = "admin") -> None:
        super().__init__(name)
        self._app_lists: dict[Any, list[Any]] = {}

    def get_urls(self) -> list[URLPattern | URLResolver]:
        # The site is built before the models are loaded.
        from config.security import totp
        from office.dashboard import views as dashboard

        return [
            path("totp/", self.admin_view(totp.enrol), name="totp_enrol"),
            path("totp/verify/", self.admin_view(totp.verify), name="totp_verify"),
            *dashboard.urls(self),
            re_path(_RELEASED_APP_INDEX, self.admin_view(self.app_index), name="app_list"),
            *super().get_urls(),
        ]

    def index(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:  # type: ignore[override]
        if request.user.has_perm("claims.inspect_claim") and not request.user.has_perm("claims.view_claim"):
            return redirect("field:visits")
        from office.dashboard.views import home_context

        return super().index(request, home_context(request) | (extra_context or {}))

    def each_context(self, request: Any) -> dict[str, Any]:
        from office.dashboard.sidebar import sidebar

        context = super().each_context(request)
        return context | {"available_apps": sidebar(context["available_apps"], request.user)}

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        """Every page's sidebar asks for it, so it is built once for each set of permissions and language."""
        user: Any = request.user
        permissions = user.is_superuser or frozenset(user.get_all_permissions())
        reader = (user.is_staff, permissions, get_language(), app_label)
        if reader not in self._app_lists:
            places = {label: place for place, label in enumerate(APP_ORDER)}
            apps = super().get_app_list(request, app_label)
            for entry in (*apps, *(model for app in apps for model in app["models"])):
                entry["name"] = str(entry["name"])
            self._app_lists[reader] = sorted(apps, key=lambda app: places.get(app["app_label"], len(places)))
        return self._app_lists[reader]

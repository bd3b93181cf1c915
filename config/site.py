"""The stock admin, with Pedrisco's name, order and home page."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

APP_ORDER = ("claims", "policies", "tariffs", "parcels", "common")


class PedriscoSite(admin.AdminSite):
    site_header = site_title = "Pedrisco"
    site_url = None
    index_title = _("Inicio")

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        places = {label: place for place, label in enumerate(APP_ORDER)}
        apps = super().get_app_list(request, app_label)
        return sorted(apps, key=lambda app: places.get(app["app_label"], len(places)))

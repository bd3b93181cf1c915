"""The lists in daily use, in that order. Every other list is on its app's page."""

from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from office.dashboard.links import page_url

_BY_USE = {
    "claims": (
        "Claim",
        "Settlement",
        "Doubt",
        "Inspection",
        "KeptActa",
        "Dispute",
        "PaymentBatch",
        "SeasonRun",
    ),
    "policies": ("Declaration", "Holder", "Charge", "Amendment", "Collective"),
    "parcels": ("Recinto", "Comarca"),
}
_SEASON_READS = (
    "claims.view_settlement",
    "claims.view_claim",
    "policies.view_declaration",
    "policies.view_insuredparcel",
    "policies.view_receipt",
)


def oversees(user: User) -> bool:
    """Managers and auditors: those who approve or read the office's logs, and can open every figure."""
    supervises = user.has_perm("claims.approve_settlement") or user.has_perm("common.view_job")
    return supervises and user.has_perms(_SEASON_READS)


def sidebar(apps: list[dict[str, Any]], user: User) -> list[dict[str, Any]]:
    """From the admin's list of apps, and in its shape."""
    return [*([_season()] if oversees(user) else []), *map(_shortened, apps)]


def _shortened(app: dict[str, Any]) -> dict[str, Any]:
    models = {model["object_name"]: model for model in app["models"]}
    daily = [models[name] for name in _BY_USE.get(app["app_label"], ()) if name in models]
    if not daily or len(daily) == len(models):
        return app | {"models": daily or app["models"]}
    return app | {"models": [*daily, _entry("more", _("Más…"), f"{app['app_url']}#content")]}


def _season() -> dict[str, Any]:
    pages = [
        _entry("summary", _("Resumen"), page_url("season")),
        _entry("review", _("Revisión de tasaciones"), page_url("season_review")),
    ]
    return {"name": _("Campaña"), "app_label": "season", "app_url": page_url("season"), "models": pages}


def _entry(code: str, name: str, url: str) -> dict[str, Any]:
    return {"object_name": code, "name": name, "admin_url": url, "view_only": True}

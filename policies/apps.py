from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PoliciesConfig(AppConfig):
    name = "policies"
    verbose_name = _("Pólizas")

    def ready(self) -> None:
        # Connects its receivers.
        import_module("policies.services.amendments")
        import_module("policies.services.insured_references")
        import_module("policies.search").register_identifiers()

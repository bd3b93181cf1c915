from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ClaimsConfig(AppConfig):
    name = "claims"
    verbose_name = _("Siniestros y liquidaciones")

    def ready(self) -> None:
        # These answer the hooks of `policies` and `common`.
        import_module("claims.notices.covered_losses")
        import_module("claims.importing.checks")
        import_module("claims.importing.undo")
        import_module("claims.cases.dependants")
        import_module("claims.doubts.register")

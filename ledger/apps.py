from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class LedgerConfig(AppConfig):
    name = "ledger"
    verbose_name = _("Contabilidad")

    def ready(self) -> None:
        # It answers the signals of `policies`.
        import_module("ledger.journal")

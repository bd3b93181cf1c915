from django.apps import AppConfig
from django.utils import translation
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext_lazy as _

from common.translation import translate_with


class CommonConfig(AppConfig):
    name = "common"
    verbose_name = _("Sistema")

    def ready(self) -> None:
        translate_with(translation.gettext)
        autodiscover_modules("tasks")

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.utils import translation
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext_lazy as _

from common.jobs.sqlite_turns import announce_writes
from common.languages import translations_of
from common.translation import translate_with


class CommonConfig(AppConfig):
    name = "common"
    verbose_name = _("Sistema")

    def ready(self) -> None:
        translate_with(translation.gettext, translations_of, translation.get_language)
        connection_created.connect(announce_writes)
        autodiscover_modules("tasks")

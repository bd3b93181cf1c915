import logging
import os
from typing import Any

from celery import Celery, signals
from celery.utils.log import get_multiprocessing_logger

from config.security.logs import MaskIdentifiers

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("pedrisco")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


def mask_identifiers(logger: logging.Logger, **_setup: Any) -> None:
    """A worker replaces the settings' handlers with its own."""
    for handler in (*logger.handlers, *get_multiprocessing_logger().handlers):
        handler.addFilter(MaskIdentifiers())


signals.after_setup_logger.connect(mask_identifiers)
signals.after_setup_task_logger.connect(mask_identifiers)

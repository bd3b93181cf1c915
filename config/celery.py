import logging
import os
from functools import partial
from typing import Any

from celery import Celery, bootsteps, signals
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


class ChoreTimer(bootsteps.StartStopStep):
    """Each worker queues the chores when it connects and then hourly, so no beat process is needed."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    seconds = 3600
    entry: Any = None

    def start(self, parent: Any) -> None:
        queue = partial(parent.app.send_task, "common.run_chores", expires=self.seconds)
        self.entry = parent.timer.call_repeatedly(self.seconds, queue)
        queue()

    def stop(self, parent: Any) -> None:
        if self.entry:
            self.entry.cancel()


app.steps["consumer"].add(ChoreTimer)

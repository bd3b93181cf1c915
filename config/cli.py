"""The `pedrisco` command."""

import gc
import io
import os
import sys

from django.core.management import BaseCommand, ManagementUtility


class _Utility(ManagementUtility):
    """What start-up loads lives as long as the process, so the collector would walk it in vain."""

    def execute(self) -> None:
        gc.disable()
        super().execute()

    def fetch_command(self, subcommand: str) -> BaseCommand:
        command = super().fetch_command(subcommand)
        gc.freeze()
        gc.enable()
        return command


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    # Exports and messages are UTF-8 whatever the locale, which under cron is often ASCII.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    _Utility(["pedrisco", *sys.argv[1:]]).execute()

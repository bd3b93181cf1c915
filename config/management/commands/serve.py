import signal
import socket
import subprocess
import sys
import time
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from common.commands import PedriscoCommand
from common.problems import Refused


class Command(PedriscoCommand):
    help = "Serve Pedrisco with gunicorn, and run the local worker where there is no Redis."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: 127.0.0.1)")
        parser.add_argument("--processes", type=int, default=2, help="web processes (default: 2)")

    def handle(self, *args: Any, host: str, port: int, processes: int, **options: Any) -> None:
        _refuse_if_taken(host, port)
        web = [
            *("gunicorn", "config.wsgi", f"--bind={host}:{port}", f"--workers={processes}", "--threads=4"),
            # Processes are replaced now and then, because rendering PDFs makes them grow.
            *("--timeout=300", "--max-requests=1000", "--max-requests-jitter=200", "--log-level=warning"),
            *("--graceful-timeout=5", "--no-control-socket"),
        ]
        commands = [web] if settings.REDIS_URL else [web, ["config", "worker", "--verbosity=0"]]
        children = [subprocess.Popen([sys.executable, "-m", *command]) for command in commands]
        self.stdout.write(
            _("Pedrisco: %(address)s (Ctrl+C para parar)") % {"address": f"http://{host}:{port}/"}
        )
        self.stdout.flush()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            while all(child.poll() is None for child in children):
                time.sleep(0.5)
            raise Refused(_("El servidor o su trabajador se ha detenido; la causa consta más arriba."))
        except KeyboardInterrupt:
            pass
        finally:
            for child in children:
                child.terminate()
            for child in children:
                child.wait()


def _refuse_if_taken(host: str, port: int) -> None:
    try:
        socket.create_server((host, port)).close()
    except (OSError, OverflowError) as error:
        message = _("No se puede escuchar en %(host)s:%(port)d (%(cause)s). Elija otro puerto con --port.")
        raise Refused(message % {"host": host, "port": port, "cause": error}) from None

"""Commands forked from a process that has the libraries imported, which is most of a command's time.

Each is still a process of its own, which reads its settings and starts Django as any other does.
"""

import gc
import multiprocessing
import os
import sys
from pathlib import Path
from subprocess import CompletedProcess
from tempfile import TemporaryDirectory

from tests.support.stack import with_room

# None of these may read the settings or the environment on being imported.
PRELOADED = [
    *("celery.app.base", "celery.app.task", "django_stubs_ext", "django.core.management.commands.migrate"),
    *("environ", "psycopg", "redis", "urllib3", "holidays.countries", "PIL.Image", "pyogrio", "pyproj"),
    *("sepaxml", "shapely", "xlrd", "xlsxwriter", "claims.engine", "policies.underwriting", __name__),
]
STREAMS = ("stdin", "stdout", "stderr")

_server = multiprocessing.get_context("forkserver")
_server.set_forkserver_preload(PRELOADED)


def run_forked(arguments, *, env, stdin, timeout):
    with TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in STREAMS]
        files[0].write_text(stdin or "", encoding="utf-8")
        process = _server.Process(target=_command, args=(arguments, env, files))
        process.start()
        process.join(timeout)
        if process.is_alive():
            process.kill()
            raise TimeoutError(arguments)
        return CompletedProcess(arguments, process.exitcode, *(file.read_text("utf-8") for file in files[1:]))


def _command(arguments, env, files):
    gc.freeze()
    gc.set_threshold(20_000)
    os.environ.clear()
    os.environ.update(env)
    for descriptor, (name, file) in enumerate(zip(STREAMS, files, strict=True)):
        os.dup2(os.open(file, os.O_RDWR | os.O_CREAT), descriptor)
        setattr(sys, name, os.fdopen(descriptor, "w" if descriptor else "r", encoding="utf-8", closefd=False))
    sys.argv = ["pedrisco", *arguments]
    from config.cli import main

    with_room(main)

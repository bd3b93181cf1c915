"""Pedrisco as real processes: embedded, or on a database of its own where DATABASE_URL is set."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request
import uuid
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis
from django.contrib.auth.hashers import PBKDF2PasswordHasher

from tests.support.forks import run_forked
from tests.support.records import PASSWORD

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, str(ROOT / "manage.py")]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=90):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return outcome


@cache
def _hashed_password():
    """As a real installation hashes it, which is slow on purpose."""
    hasher = PBKDF2PasswordHasher()
    return hasher.encode(PASSWORD, hasher.salt())


class Installation(ExitStack):
    def __init__(self, folder, template="template1"):
        """On PostgreSQL, its database starts as a copy of `template`."""
        super().__init__()
        self.folder = folder
        self.name = name = f"pedrisco_{uuid.uuid4().hex}"
        self.env = os.environ | {
            "DJANGO_SETTINGS_MODULE": "config.settings",
            "PEDRISCO_HOME": str(folder / "home"),
            "PEDRISCO_QUEUE_PREFIX": f"{name}:",
        }
        if server := os.environ.get("DATABASE_URL"):
            self._administer(server, f"CREATE DATABASE {name} TEMPLATE {template}")
            self.callback(self._administer, server, f"DROP DATABASE {name} WITH (FORCE)")
            self.env["DATABASE_URL"] = urlsplit(server)._replace(path=f"/{name}").geturl()
        if self.uses_redis:
            self.callback(self.empty_queue)

    def copied_to(self, folder):
        shutil.copytree(self.folder / "home", folder / "home")
        return Installation(folder, template=self.name)

    @property
    def sqlite_file(self):
        return self.folder / "home" / "pedrisco.sqlite3"

    @property
    def uses_redis(self):
        return bool(self.env.get("REDIS_URL"))

    @staticmethod
    def _administer(server, statement):
        with psycopg.connect(server, autocommit=True) as connection:
            connection.execute(statement)

    def empty_queue(self):
        with redis.from_url(self.env["REDIS_URL"]) as broker:
            for key in broker.scan_iter(f"{self.env['PEDRISCO_QUEUE_PREFIX']}*"):
                broker.delete(key)

    def run(self, *arguments, status=0, stdin=None, fresh=False):
        """`fresh` starts a new interpreter, for tests of what happens before Django starts."""
        words, options = list(map(str, arguments)), {"env": self.env, "timeout": 300}
        if fresh:
            done = subprocess.run(
                [*COMMAND, *words], capture_output=True, encoding="utf-8", input=stdin, **options
            )
        else:
            done = run_forked(words, stdin=stdin, **options)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def python(self, code):
        """Run code inside the installation, with its models imported, and return what it prints."""
        return self.run("shell", "-v", "0", "-c", code).stdout.strip()

    def add_users(self, **roles):
        """Users by name, each with a role and the tests' password."""
        groups = {username: role.name for username, role in roles.items()}
        self.python(
            f"for name, group in {groups!r}.items():\n"
            f"    user = User.objects.create(username=name, password={_hashed_password()!r}, is_staff=True)\n"
            "    user.groups.add(Group.objects.get(name=group))"
        )

    def start(self, *arguments):
        """A process in the background, stopped with all its children at the end; `log` is its output."""
        log = self.folder / f"{arguments[0]}-{uuid.uuid4().hex[:6]}.log"
        with log.open("w") as output:
            command = [*COMMAND, *map(str, arguments)]
            process = subprocess.Popen(
                command, env=self.env, stdout=output, stderr=output, start_new_session=True
            )
        process.log = log
        self.callback(self.kill, process)
        return process

    @staticmethod
    def kill(process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def start_worker(self, *arguments):
        worker = self.start("worker", *arguments)
        wait_until(lambda: " ready." in worker.log.read_text() or worker.poll() is not None, "the worker")
        assert worker.poll() is None, worker.log.read_text()
        return worker

    def serve(self):
        """Start the server, with a worker, and return its address."""
        if self.uses_redis:
            self.start_worker()
        address = f"http://127.0.0.1:{(port := free_port())}"
        self.start("serve", "--port", port, "--processes", 1)

        def answers():
            with suppress(OSError), urllib.request.urlopen(f"{address}/admin/login/", timeout=10):
                return True

        wait_until(answers, "the server")
        return address


def sign_in(browser, address, username, **context):
    """A new browser page, signed in."""
    page = browser.new_context(locale="es-ES", base_url=address, **context).new_page()
    page.set_default_timeout(60_000)
    page.goto("/admin/login/")
    page.fill("[name=username]", username)
    page.fill("[name=password]", PASSWORD)
    page.click("[type=submit]")
    return page

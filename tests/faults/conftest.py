import os
import shutil
import subprocess
from contextlib import suppress

import pytest
import redis

from tests.faults.season import Season
from tests.support.installation import free_port, wait_until
from tests.support.records import PORTFOLIOS


@pytest.fixture(scope="session")
def template(just_set_up, tmp_path_factory):
    """The name of a database with a portfolio of every plan, appraised and not yet settled."""
    if not (os.environ.get("DATABASE_URL") and os.environ.get("REDIS_URL")):
        pytest.skip("needs PostgreSQL and Redis: set DATABASE_URL and REDIS_URL")
    with just_set_up.copied_to(tmp_path_factory.mktemp("template")) as installed:
        installed.run("import_declarations", PORTFOLIOS / "all-plans" / "declaraciones.csv")
        installed.run("import_appraisals", PORTFOLIOS / "all-plans" / "peritaciones.csv")
        yield installed.name


@pytest.fixture(scope="session")
def undisturbed(template, tmp_path_factory):
    with Season(tmp_path_factory.mktemp("undisturbed"), template) as quiet:
        quiet.run("settle")
        assert len(quiet.settlements()) == len(quiet.declarations()) > 0
        return quiet.settlements()


@pytest.fixture
def season(template, tmp_path):
    with Season(tmp_path, template) as installed:
        yield installed


class Broker:
    """A Redis of the test's own, which keeps nothing when it is killed."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_until(self._answers, "Redis")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def _answers(self):
        with suppress(redis.ConnectionError), redis.from_url(self.url) as client:
            return client.ping()


@pytest.fixture
def broker(season):
    if not shutil.which("redis-server"):
        pytest.skip("needs the redis-server program")
    own = Broker(season.folder)
    own.start()
    shared, season.env["REDIS_URL"] = season.env["REDIS_URL"], own.url
    yield own
    season.env["REDIS_URL"] = shared
    own.kill()

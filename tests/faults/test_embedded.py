import os
import sqlite3
from contextlib import closing
from http.cookiejar import CookieJar
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, build_opener

import pytest

from office.roles import STAFF
from tests.support.installation import wait_until
from tests.support.records import PASSWORD, PORTFOLIOS

pytestmark = pytest.mark.skipif(bool(os.environ.get("DATABASE_URL")), reason="only SQLite has one write lock")

# Each chunk keeps the write lock as long as one of a real season does, until the test has seen enough.
SLOW_RUN = """
import time
from django.conf import settings
from django.core.management import call_command
from claims.settlements.season import SeasonJob

def slowly(*arguments, work=SeasonJob.work):
    if not (settings.HOME / "enough").exists():
        time.sleep(0.7)
    return work(*arguments)

SeasonJob.work = slowly
call_command("settle")
"""


class Visitor:
    def __init__(self, address):
        self.address, self.cookies = address, CookieJar()
        self.opener = build_opener(HTTPCookieProcessor(self.cookies))

    def get(self, path, data=None):
        with self.opener.open(self.address + path, data, timeout=120) as response:
            return response.read().decode()

    def post(self, path, **fields):
        self.get(path)
        (token,) = (cookie.value for cookie in self.cookies if cookie.name == "csrftoken")
        return self.get(path, urlencode(fields | {"csrfmiddlewaretoken": token}).encode())


def test_pages_are_read_and_written_between_the_chunks_of_a_run(installation):
    home = installation.folder / "home"
    installation.env["PEDRISCO_PARCELS_PER_CHUNK"] = "1"
    installation.run("import_declarations", PORTFOLIOS / "all-plans" / "declaraciones.csv")
    installation.add_users(oficina=STAFF)
    visitor = Visitor(installation.serve())
    visitor.post("/admin/login/", username="oficina", password=PASSWORD)
    visitor.get("/admin/policies/holder/add/")

    def count(rows):
        with closing(sqlite3.connect(home / "pedrisco.sqlite3")) as database:
            return database.execute(f"SELECT count(*) FROM {rows}").fetchone()[0]

    run = installation.start("shell", "-c", SLOW_RUN)
    wait_until(lambda: count("claims_settlement"), "the first chunk")
    assert "EJ-001001" in visitor.get("/admin/claims/settlement/")
    for number in range(90_000_001, 90_000_009):
        nif = f"{number}{'TRWAGMYFPDXBNJZSQVHLCKE'[number % 23]}"
        visitor.post("/admin/policies/holder/add/", nif=nif, name="Alta Nueva")

    assert count("policies_holder WHERE name = 'Alta Nueva'") == 8
    assert count("common_jobchunk WHERE done_at IS NULL"), "the writes had to wait for the whole run"
    (home / "enough").touch()
    assert run.wait(120) == 0
    assert count("claims_settlement") == count("policies_declaration")

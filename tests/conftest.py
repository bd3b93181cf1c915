import gc
import shutil
import sqlite3
import threading
from contextlib import ExitStack, closing
from functools import cache

import pytest
import xmlschema
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection
from hypothesis import settings
from playwright.sync_api import sync_playwright

from tests.support.content_policy import watch_policy
from tests.support.installation import Installation
from tests.support.ledger import unprotected
from tests.support.records import client_for
from tests.support.schema import migrate
from tests.support.shared_records import refill, shared
from tests.support.stack import with_room

# The first has no window of its own to draw, and so takes a quarter of the processor's time.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
SLOW_FIXTURES = {"browser", "handset", "installation", "season", "opened", "api_root"}
# Fixtures of a whole file, which only one worker should have to build.
SLOW_TO_SET_UP = {"opened", "original"}

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# sepaxml compiles its schema again for every file, which takes far longer than validating the file.
xmlschema.XMLSchema = cache(xmlschema.XMLSchema)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "installation"} & set(item.fixturenames):
            item.add_marker("database")
        if shared_set_up := SLOW_TO_SET_UP & set(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group(shared_set_up.pop()))
    yield
    # The longest first, so that no worker is left alone with one at the end.
    items.sort(
        key=lambda item: not (item.get_closest_marker("once") or SLOW_FIXTURES & set(item.fixturenames))
    )


def pytest_collection_finish():
    # Walking Django and the tests themselves at each collection would take a tenth of the run.
    gc.collect()
    gc.freeze()
    gc.set_threshold(100_000)


def pytest_runtest_protocol(item, nextitem):
    runner = item.config.pluginmanager.get_plugin("runner")
    return with_room(runner.pytest_runtest_protocol, item, nextitem)


def pytest_runtest_setup(item):
    if item.get_closest_marker("postgres") and connection.vendor != "postgresql":
        pytest.skip("needs PostgreSQL: set DATABASE_URL")


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix, just_set_up):
    """The tests' own database starts as a copy of a set-up one."""
    if connection.vendor == "postgresql":
        connection.settings_dict["TEST"]["TEMPLATE"] = just_set_up.name
        yield
        return
    # A database in memory lasts as long as some connection to it.
    with closing(sqlite3.connect(connection.creation._get_test_db_name(), uri=True)) as memory:
        with closing(sqlite3.connect(just_set_up.sqlite_file)) as original:
            original.backup(memory)
        yield


@pytest.fixture
def _django_db_helper(django_db_setup, django_db_blocker, request):
    """pytest-django's own opens the test's transaction, and what is refilled inside that does not last."""
    with django_db_blocker.unblock():
        refill()
    request.getfixturevalue("_django_db_helper")


@pytest.fixture(scope="session", autouse=True)
def _flushable_journal():
    """A transactional test ends by emptying every table, which the journal's triggers would refuse."""
    operations = type(connection.ops)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operations, "execute_sql_flush", unprotected()(operations.execute_sql_flush))
        yield


@pytest.fixture
def office(db):
    """The database as `pedrisco setup` leaves it."""


@pytest.fixture(scope="module")
def made_once(django_db_setup, django_db_blocker):
    """Turns a function that makes records into one that gives copies of them; see `shared`."""
    with ExitStack() as stack:
        yield lambda make: stack.enter_context(shared(django_db_blocker, make))


@pytest.fixture
def signed_in(office):
    """Gives a client signed in as a new user of a role; the user is its `user` attribute."""
    return client_for


@pytest.fixture(scope="session")
def just_set_up(tmp_path_factory, pytestconfig):
    """To be copied, which is far quicker than running `setup` again."""
    with Installation(tmp_path_factory.mktemp("just-set-up")) as installed:
        migrate(installed, pytestconfig.cache.mkdir("schema"))
        installed.run("setup")
        yield installed


@pytest.fixture
def installation(just_set_up, tmp_path):
    """A set-up Pedrisco of its own, driven through its command."""
    with just_set_up.copied_to(tmp_path) as installed:
        yield installed


@pytest.fixture(autouse=True)
def _one_request_at_a_time(request, monkeypatch):
    """The live server's threads share the one connection to a database in memory, transaction included."""
    if "live_server" in request.fixturenames and connection.vendor == "sqlite":
        turn, answer = threading.Lock(), WSGIHandler.get_response

        def answer_in_turn(handler, asked):
            with turn:
                return answer(handler, asked)

        monkeypatch.setattr(WSGIHandler, "get_response", answer_in_turn)


@pytest.fixture
def browser():
    chromium = next(filter(None, map(shutil.which, BROWSERS)), None)
    assert chromium, "Chromium is not installed: run `make setup`"
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium)
        violations = watch_policy(launched)
        yield launched
        launched.close()
    assert not violations, "the content security policy blocked something"

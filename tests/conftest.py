import gc
import shutil

import pytest
from django.db import connection
from django.test import Client
from hypothesis import settings
from playwright.sync_api import sync_playwright

from office.reference_data import install_reference_data
from tariffs.models import Plan
from tests.support.content_policy import watch_policy
from tests.support.installation import Installation
from tests.support.records import user_with

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "installation"} & set(item.fixturenames):
            item.add_marker("database")


def pytest_collection_finish():
    # Walking Django and the tests themselves at each collection would take a tenth of the run.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_runtest_setup(item):
    if item.get_closest_marker("postgres") and connection.vendor != "postgresql":
        pytest.skip("needs PostgreSQL: set DATABASE_URL")


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        install_reference_data()


@pytest.fixture
def office(db):
    """The database as `pedrisco setup` leaves it. A transactional test empties it for the next."""
    if not Plan.objects.exists():
        install_reference_data()


@pytest.fixture
def signed_in(office):
    """Gives a client signed in as a new user of a role; the user is its `user` attribute."""

    def client_for(role, username=None):
        client = Client()
        client.user = user_with(role, username)
        client.force_login(client.user)
        return client

    return client_for


@pytest.fixture(scope="session")
def just_set_up(tmp_path_factory):
    """To be copied, which is far quicker than running `setup` again."""
    with Installation(tmp_path_factory.mktemp("just-set-up")) as installed:
        installed.run("setup")
        yield installed


@pytest.fixture
def installation(just_set_up, tmp_path):
    """A set-up Pedrisco of its own, driven through its command."""
    with just_set_up.copied_to(tmp_path) as installed:
        yield installed


@pytest.fixture
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    assert chromium, "Chromium is not installed: run `make setup`"
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium)
        violations = watch_policy(launched)
        yield launched
        launched.close()
    assert not violations, "the content security policy blocked something"

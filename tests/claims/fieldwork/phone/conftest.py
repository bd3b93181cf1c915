import shutil

import pytest
from django.core.servers.basehttp import WSGIRequestHandler
from playwright.sync_api import sync_playwright

from office.roles import ADJUSTER
from tests.conftest import BROWSERS
from tests.support.field import assigned_claim
from tests.support.handset import Handset
from tests.support.records import make_declaration, make_parcel


@pytest.fixture(autouse=True)
def files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path


@pytest.fixture
def phone(signed_in):
    return signed_in(ADJUSTER)


@pytest.fixture
def claim(phone):
    """Hail on parcel 1 of two, each 2 ha of peach worth 20,000 €."""
    declaration = make_declaration()
    notified = make_parcel(declaration)
    make_parcel(declaration)
    return assigned_claim(phone.user, notified)


def cut_off_while_offline(handset, monkeypatch):
    """A browser put offline may still let its service worker through, so the server hangs up as well."""
    parse = WSGIRequestHandler.parse_request

    def parse_or_hang_up(handler):
        handler.close_connection = True
        return handset.has_signal and parse(handler)

    monkeypatch.setattr(WSGIRequestHandler, "parse_request", parse_or_hang_up)


@pytest.fixture
def handset(live_server, tmp_path_factory, monkeypatch):
    # The test plays the office between taps, while the browser's event loop stands still.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    executable = next(filter(None, map(shutil.which, BROWSERS)))
    with sync_playwright() as playwright:
        handset = Handset(
            playwright.chromium, executable, tmp_path_factory.mktemp("profile"), live_server.url
        )
        cut_off_while_offline(handset, monkeypatch)
        yield handset
        handset.context.close()
    assert handset.errors == []

import shutil

import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.core.servers.basehttp import WSGIRequestHandler
from django.http import JsonResponse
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


def stand_between(handset, monkeypatch):
    """At the server's end, since a service worker can slip past the browser's own routes and offline mode."""
    parse, answer = WSGIRequestHandler.parse_request, WSGIHandler.get_response

    def parse_or_hang_up(handler):
        handler.close_connection = True
        return handset.has_signal and parse(handler)

    def mock_or_answer(handler, request):
        if not (mocked := handset.mocked.get(request.path)):
            return answer(handler, request)
        request.read()
        return JsonResponse(mocked[1], status=mocked[0])

    monkeypatch.setattr(WSGIRequestHandler, "parse_request", parse_or_hang_up)
    monkeypatch.setattr(WSGIHandler, "get_response", mock_or_answer)


@pytest.fixture
def handset(live_server, tmp_path_factory, monkeypatch):
    # The test plays the office between taps, while the browser's event loop stands still.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    executable = next(filter(None, map(shutil.which, BROWSERS)))
    with sync_playwright() as playwright:
        handset = Handset(
            playwright.chromium, executable, tmp_path_factory.mktemp("profile"), live_server.url
        )
        stand_between(handset, monkeypatch)
        yield handset
        handset.context.close()
    assert handset.errors == []

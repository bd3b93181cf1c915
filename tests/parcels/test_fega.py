import gzip
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Event, Thread

import pytest

from common.problems import Refused
from office.roles import AUDITOR, STAFF
from parcels import fega
from parcels.models import Recinto
from parcels.sigpac import SigpacReference
from tests.parcels.layers import REFERENCE, public_file, reply
from tests.support import admin_pages as pages
from tests.support.records import user_with

SILENCE = (None, b"")


class Replies(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        status, body = self.server.replies.pop(0)
        if status is None:
            self.server.finished.wait()
            return
        self.send_response(status)
        self.send_header("Content-Encoding", "gzip")
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(gzip.compress(body))


@pytest.fixture
def service(office, settings, monkeypatch):
    monkeypatch.setattr(fega, "RETRIES", fega.RETRIES.new(backoff_factor=0))
    with HTTPServer(("127.0.0.1", 0), Replies) as server:
        server.asked, server.finished = [], Event()
        settings.SIGPAC_URL = f"http://127.0.0.1:{server.server_port}/recinfo/"
        Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.finished.set()
        server.shutdown()


@pytest.fixture
def recinto(office):
    return Recinto.objects.create(reference=REFERENCE, province_id=25, municipality=120)


def look_up(reference=REFERENCE):
    fega.look_up_recinto(reference=SigpacReference.parse(reference), by=user_with(STAFF))


def test_it_is_off_unless_configured(signed_in, recinto, settings):
    settings.SIGPAC_URL = ""
    assert "Consultar" not in pages.words_of(signed_in(STAFF), pages.url_of(recinto, "summary"))
    with pytest.raises(Refused, match="desactivada"):
        look_up()


def test_the_button_stores_the_reply(service, signed_in, recinto):
    service.replies = [(200, reply())]
    client, page = signed_in(STAFF), pages.url_of(recinto, "summary")
    assert "Consultar al FEGA" in pages.words_of(client, page)
    assert signed_in(AUDITOR).post(pages.url_of(recinto, "look_up")).status_code == 403
    client.post(pages.url_of(recinto, "look_up"))
    assert service.asked == ["/recinfo/25/120/0/0/4/17/1.json"]
    assert "Servicio de consultas del FEGA" in pages.words_of(client, page)


@pytest.mark.parametrize("status", [429, 502, 503, 504])
def test_a_busy_service_is_asked_again(service, status):
    service.replies = [(status, b""), (200, reply())]
    look_up()
    assert Recinto.objects.get().area_ha == 2


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ([(200, b"[]")], "no conoce"),
        ([(503, b"")] * 4, "503"),
        ([(500, b"")], "500"),
        ([(302, b"")], "302"),
        ([(200, b"<html>")], "No se entiende"),
        ([(200, reply(recinto=2))], "otro recinto"),
        ([(200, b" " * (fega.MAX_REPLY_BYTES + 1))], "demasiado grande"),
    ],
)
def test_a_useless_reply_stores_nothing(service, replies, words):
    service.replies = list(replies)
    with pytest.raises(Refused, match=words):
        look_up()
    assert (len(service.asked), Recinto.objects.count()) == (len(replies), 0)


def test_a_silent_service_is_given_up_on(service, monkeypatch):
    monkeypatch.setattr(fega, "TIMEOUT_SECONDS", 0.05)
    service.replies = [SILENCE]
    with pytest.raises(Refused, match="no responde"):
        look_up()


def test_recorded_replies_are_understood(service):
    names = ("recinfo.json", "recinfo-notfound.json", "recinfo-notfound.geojson")
    service.replies = [(200, public_file(f"samples/sigpac/{name}")) for name in names]
    look_up("34:10:0:0:604:5021:13")
    assert Recinto.objects.get().area_ha == Decimal("28.8465")
    for _name in names[1:]:
        with pytest.raises(Refused, match="no conoce"):
            look_up()

"""Asking FEGA's public service for one recinto. Off unless its address is configured."""

import gzip
import io
import time
import zlib
from http import HTTPStatus

import urllib3
from django.conf import settings
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from common.importing.report import ImportReport
from common.problems import Refused
from parcels.importing.access import LOAD_RECINTOS, authorise
from parcels.importing.sigpac import import_layer
from parcels.layers.geojson import read_json
from parcels.sigpac import SigpacReference

TIMEOUT_SECONDS = 5.0
MAX_REPLY_BYTES = 5 * 2**20
# Someone is waiting for the page: no second wait after a time-out, and none as long as Retry-After may ask.
RETRIES = urllib3.Retry(
    total=3,
    connect=0,
    read=0,
    other=0,
    status_forcelist=(429, 502, 503, 504),
    backoff_factor=0.5,
    respect_retry_after_header=False,
    raise_on_status=False,
)
_GZIP = b"\x1f\x8b"


def can_look_up(reference: SigpacReference) -> bool:
    return bool(settings.SIGPAC_URL) and reference.recinto is not None


def look_up_recinto(*, reference: SigpacReference, by: User) -> ImportReport:
    """Store what the service knows of the recinto."""
    authorise(by, LOAD_RECINTOS)
    if not settings.SIGPAC_URL:
        raise Refused(_("La consulta al FEGA está desactivada. Se activa con PEDRISCO_SIGPAC_URL."))
    if reference.recinto is None:
        raise Refused(_("Para consultar al FEGA, la referencia debe incluir el número de recinto."))
    reply = _download(f"{settings.SIGPAC_URL.rstrip('/')}/{str(reference).replace(':', '/')}.json")
    try:
        layer = read_json(reply)
    except Refused as refusal:
        raise Refused(_("No se entiende la respuesta del FEGA. Inténtelo más tarde.")) from refusal
    if not layer.records:
        message = _("El FEGA no conoce el recinto %(reference)s. Revise la referencia.")
        raise Refused(message % {"reference": reference})
    return import_layer(layer, source=_("Servicio de consultas del FEGA"), by=by, only=reference)


def _download(url: str) -> bytes:
    try:
        with urllib3.PoolManager(timeout=TIMEOUT_SECONDS, retries=RETRIES) as pool:
            response = pool.request(
                "GET",
                url,
                headers={"Accept-Encoding": "gzip"},
                redirect=False,
                preload_content=False,
                decode_content=False,
            )
            with response:
                if response.status != HTTPStatus.OK:
                    message = _(
                        "El servicio del FEGA ha respondido con el código %(status)d. Inténtelo más tarde."
                    )
                    raise Refused(message % {"status": response.status})
                return _unpacked(_body(response))
    except (urllib3.exceptions.HTTPError, EOFError, OSError, zlib.error) as error:
        raise Refused(
            _("El servicio del FEGA no responde, o su respuesta llega incompleta. Inténtelo más tarde.")
        ) from error


def _body(response: urllib3.BaseHTTPResponse) -> bytes:
    body, deadline = bytearray(), time.monotonic() + TIMEOUT_SECONDS
    while len(body) <= MAX_REPLY_BYTES and (chunk := response.read1(2**16, decode_content=False)):
        if time.monotonic() > deadline:
            raise TimeoutError
        body += chunk
    return _within_limit(bytes(body))


def _unpacked(body: bytes) -> bytes:
    if not body.startswith(_GZIP):
        return body
    with gzip.open(io.BytesIO(body)) as packed:
        return _within_limit(packed.read(MAX_REPLY_BYTES + 1))


def _within_limit(body: bytes) -> bytes:
    if len(body) > MAX_REPLY_BYTES:
        raise Refused(_("La respuesta del FEGA es demasiado grande. Cargue el recinto desde una capa."))
    return body

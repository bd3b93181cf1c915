"""What the service worker must know in order to keep the app on a phone."""

from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from urllib.parse import quote

from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse
from django.templatetags.static import static
from django.utils.translation import get_language

_FOLDER = "pedrisco/field"
_SHARED = (
    "document.css",
    "languages.css",
    "mark.svg",
    "leaflet/leaflet.css",
    "leaflet/leaflet.js",
    "map/map.css",
    "map/map.js",
)


def asset_addresses() -> list[str]:
    return [static(name) for name, _file in _assets()]


def release() -> str:
    """Changes with any asset and with the language, so that a saved page runs the scripts made for it."""
    digest = sha256(str(get_language()).encode())
    for _name, file in _assets():
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


def keepable(request: HttpRequest, response: HttpResponse, *, title: str = "") -> HttpResponse:
    """The worker saves only pages that say whose they are. A visit also gives its title, for the list."""
    response["Field-User"] = str(request.user.pk)
    response["Field-Release"] = release()
    if title:
        response["Field-Title"] = quote(title)
    return response


def _assets() -> Iterator[tuple[str, Path]]:
    for name in _SHARED:
        yield f"pedrisco/{name}", Path(str(finders.find(f"pedrisco/{name}")))
    for file in sorted(Path(str(finders.find(_FOLDER))).glob("*.*")):
        yield f"{_FOLDER}/{file.name}", file

"""The content security policy. The settings import it, so it cannot import them."""

from urllib.parse import urlsplit

from csp.constants import NONE, SELF


def content_security_policy(tile_url: str) -> dict[str, dict[str, list[str]]]:
    return {
        "DIRECTIVES": {
            "default-src": [SELF],
            # Photos not yet sent are blobs; signatures, QR codes and the API page's icons are data.
            "img-src": [SELF, "data:", "blob:", *_tile_sources(tile_url)],
            "object-src": [NONE],
            "base-uri": [NONE],
            "form-action": [SELF],
            "frame-ancestors": [NONE],
        }
    }


def _tile_sources(tile_url: str) -> list[str]:
    address = urlsplit(tile_url)
    if not (host := address.netloc.rpartition("@")[2]):
        return []
    scheme = f"{address.scheme}://" if address.scheme else ""
    # Leaflet fills `{s}` with a, b or c.
    return list(dict.fromkeys(scheme + host.replace("{s}", letter) for letter in "abc"))

"""Which language a request or a document is in."""

from collections.abc import Callable
from functools import lru_cache

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.translation.trans_real import parse_accept_lang_header


def offered_languages() -> list[tuple[str, str]]:
    return list(settings.LANGUAGES)


def current_language() -> str:
    return translation.get_language() or settings.LANGUAGE_CODE


def speaking(language: str | None) -> translation.override:
    """A blank language is Spanish."""
    return translation.override(language or settings.LANGUAGE_CODE)


@lru_cache(4096)
def translations_of(message: str) -> tuple[str, ...]:
    found = []
    for language, _name in settings.LANGUAGES:
        with speaking(language):
            found.append(translation.gettext(message))
    return tuple(found)


class LanguageMiddleware:
    """Pages follow the user's choice alone, and the API follows `Accept-Language` alone."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        is_api = request.path_info.startswith("/api/")
        if is_api:
            accepted = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
            wanted = [tag.partition("-")[0] for tag, weight in accepted if weight]
        else:
            wanted = [request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, "")]
        offered = dict(settings.LANGUAGES)
        with speaking(next((code for code in wanted if code in offered), None)):
            response = self.get_response(request)
            response.headers.setdefault("Content-Language", current_language())
        patch_vary_headers(response, ["Accept-Language" if is_api else "Cookie"])
        return response

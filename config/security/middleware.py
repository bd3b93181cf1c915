"""Guards that hold for every route, so that no view can forget them."""

from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin

from claims.fieldwork.images import MOST_MEGABYTES, MOST_PHOTOS
from common import second_factor
from common.api.errors import too_large
from common.tables.limits import MAX_BYTES, MEGABYTE

_BEFORE_THE_CODE = {"admin:login", "admin:logout", "admin:totp_verify", "field:offline", "field:worker"}
_FIELD_SCRIPTS = {"field:session", "field:check", "field:send", "field:states"}
# The photos, the signature and the acta itself.
_LARGEST_ACTA = (MOST_PHOTOS + 2) * MOST_MEGABYTES * MEGABYTE


class PrivateResponses(MiddlewareMixin):
    """Static files are answered before it. Anything else may hold someone's data."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if "Cache-Control" not in response:
            add_never_cache_headers(response)
        return response


class UploadLimit(MiddlewareMixin):
    """It goes before the CSRF check, which writes every uploaded file to disk to look for its token."""

    def process_view(self, request: Any, *_view: Any) -> HttpResponse | None:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if not length.isdecimal() or int(length) <= (limit := self._limit(request)):
            return None
        if request.resolver_match.namespace == "api":
            return too_large()
        return render(request, "security/too_large.html", {"megabytes": limit // MEGABYTE}, status=413)

    def _limit(self, request: Any) -> int:
        # The API checks the token before it reads a body, and has a lower limit for JSON.
        if request.resolver_match.namespace == "api":
            return _LARGEST_ACTA
        if not request.user.is_authenticated:
            return settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if request.resolver_match.view_name == "field:send":
            return _LARGEST_ACTA
        # A little more than the largest file, for the form around it.
        return MAX_BYTES + MEGABYTE // 2


class SecondFactor(MiddlewareMixin):
    """After the password, whoever has a device or must have one gets no further without its code."""

    def process_view(self, request: Any, *_view: Any) -> HttpResponse | None:
        user, route = request.user, request.resolver_match.view_name
        if route in _BEFORE_THE_CODE or not user.is_authenticated or user.is_verified():
            return None
        if second_factor.has_device(user):
            step = "admin:totp_verify"
        elif second_factor.is_required_of(user) and route != "admin:totp_enrol":
            step = "admin:totp_enrol"
        else:
            return None
        if route in _FIELD_SCRIPTS:
            return JsonResponse({}, status=401)
        return redirect_to_login(request.get_full_path(), step)

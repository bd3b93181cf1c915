"""What the phone's scripts call. They answer in JSON, and with 401 rather than a sign-in page."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any, cast
from uuid import UUID

from django.contrib.auth.models import User
from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from claims.fieldwork.actas import Conflict, file_inspection, rehearse_inspection
from claims.fieldwork.entries import unreadable
from claims.fieldwork.phone.pages import own_claims
from claims.fieldwork.phone.screens import results_in_words
from claims.models import Inspection
from common.problems import Refused

_LARGEST_ACTA_BYTES = 5 * 2**20
_PHOTO = "photo."


def _answers_json(view: Callable[..., dict[str, Any]]) -> Callable[..., JsonResponse]:
    @never_cache
    @wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> JsonResponse:
        if not request.user.is_authenticated:
            return JsonResponse({}, status=401)
        try:
            return JsonResponse(view(request, **arguments))
        except Refused as refusal:
            problems = [{"field": problem.field, "message": problem.message} for problem in refusal.problems]
            return JsonResponse({"problems": problems}, status=409 if isinstance(refusal, Conflict) else 422)

    return answer


@require_safe
@_answers_json
def session(request: HttpRequest) -> dict[str, Any]:
    return {"user": str(request.user.pk), "csrf": get_token(request)}


@require_POST
@_answers_json
def check(request: HttpRequest, pk: int) -> dict[str, Any]:
    claim = get_object_or_404(own_claims(request), pk=pk)
    acta = _acta(request)
    content = rehearse_inspection(
        claim=claim, by=cast(User, request.user), seen=acta["seen"], data=acta["data"]
    )
    return {"results": results_in_words(content)}


@require_POST
@_answers_json
def send(request: HttpRequest, pk: int) -> dict[str, Any]:
    user, submission = cast(User, request.user), _submission(request)
    # The answer to a first sending may have been lost, and the claim reassigned since.
    stored = submission and Inspection.objects.filter(claim=pk, author=user, submission=submission).first()
    claim = stored.claim if stored else get_object_or_404(own_claims(request), pk=pk)
    if submission is None:
        raise unreadable()
    acta = _acta(request)
    inspection = file_inspection(
        claim=claim,
        by=user,
        submission=submission,
        seen=acta["seen"],
        data=acta["data"],
        signature=request.FILES.get("signature"),
        photos=[
            (name.removeprefix(_PHOTO), upload)
            for name, uploads in request.FILES.lists()
            if name.startswith(_PHOTO)
            for upload in uploads
        ],
    )
    return {"pdf": reverse("field:acta", args=[inspection.pk])}


def _submission(request: HttpRequest) -> UUID | None:
    try:
        return UUID(request.POST.get("submission", ""))
    except ValueError:
        return None


def _acta(request: HttpRequest) -> dict[str, Any]:
    """It travels as a file, which a cooperative's hundreds of parcels need."""
    try:
        acta = json.loads(request.FILES.getlist("acta")[0].read(_LARGEST_ACTA_BYTES))
        # Half of a surrogate pair is valid JSON, but no database takes it.
        json.dumps(acta, ensure_ascii=False).encode()
    except (IndexError, ValueError, RecursionError):
        raise unreadable() from None
    if not isinstance(acta, dict) or not all(isinstance(acta.get(name), dict) for name in ("seen", "data")):
        raise unreadable()
    return acta

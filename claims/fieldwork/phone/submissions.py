"""What the phone's scripts call. They answer in JSON, and with 401 rather than a sign-in page."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast
from uuid import UUID

from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from claims.fieldwork.access import claims_ever_of
from claims.fieldwork.actas import rehearse_inspection
from claims.fieldwork.conflicts import Conflict
from claims.fieldwork.entries import unreadable
from claims.fieldwork.kept.reception import receive_acta
from claims.fieldwork.kept.sent import parsed
from claims.fieldwork.notes import read_notes
from claims.fieldwork.phone.pages import own_claims
from claims.fieldwork.phone.screens import results_in_words
from claims.models import Inspection, KeptActa
from common.problems import Refused

_LARGEST_ACTA_BYTES = 5 * 2**20
_PHOTO = "photo."


def _answers_json(view: Callable[..., dict[str, Any] | JsonResponse]) -> Callable[..., JsonResponse]:
    @never_cache
    @wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> JsonResponse:
        if not request.user.is_authenticated:
            return JsonResponse({}, status=401)
        try:
            given = view(request, **arguments)
            return given if isinstance(given, JsonResponse) else JsonResponse(given)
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
    acta = parsed(_text(request))
    content = rehearse_inspection(
        claim=claim, by=cast(User, request.user), seen=acta["seen"], data=acta["data"], notes=read_notes(acta)
    )
    return {"results": results_in_words(content), "estimate": content["estimate"]}


@require_POST
@_answers_json
def send(request: HttpRequest, pk: int) -> dict[str, Any] | JsonResponse:
    claim = get_object_or_404(claims_ever_of(request.user), pk=pk)
    if not (submission := _uuid(request.POST.get("submission", ""))):
        raise unreadable()
    acta = receive_acta(
        claim=claim,
        by=cast(User, request.user),
        submission=submission,
        text=_text(request),
        signature=request.FILES.get("signature"),
        photos=[
            (name.removeprefix(_PHOTO), upload)
            for name, uploads in request.FILES.lists()
            if name.startswith(_PHOTO)
            for upload in uploads
        ],
    )
    if isinstance(acta, Inspection):
        return {"pdf": _pdf(acta)}
    answer = {"problems": acta.problems, "kept": True, "url": acta.get_absolute_url()}
    return JsonResponse(answer, status=409 if acta.is_conflict else 422)


@require_safe
@_answers_json
def states(request: HttpRequest) -> dict[str, Any]:
    """What became of the user's own actas. One that never arrived is left out."""
    if not request.user.has_perm("claims.inspect_claim"):
        raise Http404
    asked = list(filter(None, map(_uuid, request.GET.getlist("submission"))))
    own = {"author": request.user.pk, "submission__in": asked}
    found = {
        str(kept.submission): {"state": kept.state, "url": kept.get_absolute_url()}
        | ({"reason": kept.worded_reason} if kept.reason else {})
        for kept in KeptActa.objects.filter(**own).defer("text")
    }
    for acta in Inspection.objects.filter(**own).select_related("kept").defer("content", "kept__text"):
        found[str(acta.submission)] = {"state": KeptActa.State.APPLIED, "pdf": _pdf(acta)}
    return found


def _pdf(acta: Inspection) -> str:
    """The office's address serves an acta that was kept to its author, even after a reassignment."""
    return reverse("admin:claims_inspection_pdf" if hasattr(acta, "kept") else "field:acta", args=[acta.pk])


def _uuid(text: str) -> UUID | None:
    try:
        return UUID(text)
    except ValueError:
        return None


def _text(request: HttpRequest) -> str:
    """It travels as a file, which a cooperative's hundreds of parcels need."""
    content = b"".join(upload.read(_LARGEST_ACTA_BYTES) for upload in request.FILES.getlist("acta")[:1])
    # As `\\x..`, which is not JSON: a broken acta can then be stored, and still cannot be applied.
    return content.decode("utf-8-sig", "backslashreplace").replace("\0", r"\x00")

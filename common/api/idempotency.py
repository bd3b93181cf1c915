"""A POST that is sent again with its `Idempotency-Key` is done once."""

import hashlib
import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.files import File
from django.db import IntegrityError, transaction
from django.http import HttpResponse, QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.errors import Conflict
from common.api.exact_json import ExactRenderer
from common.fingerprints import digest_of
from common.models import KeptAnswer

HEADER = "Idempotency-Key"
KEY_PATTERN = "^[!-~]{1,200}$"
KEPT_FOR = timedelta(days=30)


def answer_once(request: Request, act: Callable[[], Response]) -> HttpResponse:
    """Call it in the request's transaction: a refusal then frees the key, and a twin waits for the commit."""
    key = request.headers[HEADER]
    if not re.fullmatch(KEY_PATTERN, key):
        raise ValidationError({HEADER: _("Use de 1 a 200 caracteres ASCII sin espacios, como un UUID.")})
    digest = digest_of([request.get_full_path(), _content(request.data)])
    KeptAnswer.objects.filter(user=request.user, created_at__lt=timezone.now() - KEPT_FOR).delete()
    try:
        with transaction.atomic():
            kept = KeptAnswer.objects.create(user=request.user, key=key, request_digest=digest)
    except IntegrityError:
        return _replayed(KeptAnswer.objects.get(user=request.user, key=key), digest)
    response = act()
    kept.status, kept.body = response.status_code, ExactRenderer().render(response.data)
    kept.headers = {name: response[name] for name in ("ETag", "Location") if name in response}
    kept.save()
    return response


def _replayed(kept: KeptAnswer, digest: str) -> HttpResponse:
    if kept.request_digest != digest:
        raise Conflict({HEADER: _("Ya se usó con otra petición. Use una distinta para cada una.")})
    headers = kept.headers | {"Idempotent-Replayed": "true"}
    return HttpResponse(bytes(kept.body), "application/json", status=kept.status, headers=headers)


def _content(data: Any) -> Any:
    if isinstance(data, QueryDict):
        return {name: [_content(value) for value in values] for name, values in data.lists()}
    if isinstance(data, File):
        digest = hashlib.sha256(b"".join(data.chunks())).hexdigest()
        data.seek(0)
        return digest
    return data

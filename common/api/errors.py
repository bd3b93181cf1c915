"""The one shape of every error: `code`, `message` and `problems`."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from django.core import exceptions as django
from django.db import IntegrityError
from django.db.models import ProtectedError
from django.http import Http404, HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.response import Response

from common.problems import Problem, Refused

logger = logging.getLogger(__name__)

CODES = {
    400: "invalid",
    401: "not_authenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    412: "stale",
    413: "too_large",
    415: "unsupported_media_type",
    422: "refused",
    428: "version_required",
    500: "server_error",
}
_WHOLE_RECORD = ("non_field_errors", django.NON_FIELD_ERRORS)


class Conflict(exceptions.APIException):
    status_code = 409


class Stale(exceptions.APIException):
    status_code = 412


class VersionRequired(exceptions.APIException):
    status_code = 428


def error_response(error: Exception, context: dict[str, Any]) -> Response:
    status, problems = _explained(error)
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else None
    return Response(_body(status, problems), status=status, headers=headers)


@csrf_exempt
def unknown_route(request: HttpRequest) -> JsonResponse:
    message = _("Esta dirección no existe. Todas acaban en «/», y están descritas en /api/v1/docs/.")
    return JsonResponse(_body(404, [Problem(message)]), status=404)


def too_large() -> JsonResponse:
    return JsonResponse(_body(*_explained(django.RequestDataTooBig())), status=413)


def _body(status: int, problems: Iterable[Problem]) -> dict[str, Any]:
    problems = list(problems)
    return {
        "code": CODES.get(status, CODES[400]),
        "message": "\n".join(map(str, problems)),
        "problems": [asdict(problem) for problem in problems],
    }


def _explained(error: Exception) -> tuple[int, Iterable[Problem]]:
    match error:
        case Refused():
            return 422, error.problems
        case django.ValidationError():
            return 400, _flattened(error.message_dict if hasattr(error, "error_dict") else error.messages)
        case exceptions.NotAuthenticated():
            return 401, [Problem(_("Envíe su clave en la cabecera «Authorization: Bearer …»."))]
        case exceptions.APIException():
            return error.status_code, _flattened(error.detail)
        case Http404():
            return 404, [Problem(_("No existe este registro."))]
        case django.PermissionDenied():
            return 403, [Problem(str(error) or _("No tiene permiso para hacer esto."))]
        case django.RequestDataTooBig() | django.TooManyFieldsSent() | django.TooManyFilesSent():
            return 413, [Problem(_("La petición es demasiado grande. Divídala en varias."))]
        case ProtectedError():
            return 409, [Problem(_("No se puede borrar: otros registros lo citan."))]
        case IntegrityError():
            logger.warning("A constraint refused a request: %s", error)
            return 409, [
                Problem(_("Choca con otro registro, quizá recién guardado. No se ha cambiado nada."))
            ]
    logger.error("A request failed", exc_info=error)
    return 500, [Problem(_("Error interno. Avise a quien administre Pedrisco."))]


def _flattened(detail: Any, path: tuple[str, ...] = ()) -> Iterator[Problem]:
    """A nested field is named by its path, as `parcels.0.price`."""
    if isinstance(detail, dict):
        for name, part in detail.items():
            yield from _flattened(part, path if name in _WHOLE_RECORD else (*path, str(name)))
    elif isinstance(detail, list):
        for index, part in enumerate(detail):
            yield from _flattened(part, path if isinstance(part, str) else (*path, str(index)))
    else:
        yield Problem(str(detail), field=".".join(path))

"""What the OpenAPI schema says of every operation: its token, its headers and its errors."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.plumbing import get_lib_doc_excludes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers

from common.api import idempotency
from common.api.errors import CODES


class ProblemSerializer(serializers.Serializer):
    message = serializers.CharField()
    field = serializers.CharField(allow_blank=True)
    row = serializers.IntegerField(allow_null=True)
    value = serializers.CharField(allow_blank=True)


class ErrorSerializer(serializers.Serializer):
    code = serializers.ChoiceField(list(CODES.values()))
    message = serializers.CharField()
    problems = ProblemSerializer(many=True)


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "common.api.authentication.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


def undescribed_bases() -> list[type]:
    """Classes whose docstrings are about the code, and must not describe an operation."""
    # Imported late: the views load this module as their schema class.
    from common.api.views import Endpoint, Resource

    return [*get_lib_doc_excludes(), Endpoint, Resource]


class AutoSchema(openapi.AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        headers, is_post = [], self.method == "POST"
        if is_post and self.view.stores:
            headers.append(
                OpenApiParameter(idempotency.HEADER, str, "header", pattern=idempotency.KEY_PATTERN)
            )
        if self.method != "GET" and self.view.detail:
            headers.append(OpenApiParameter("If-Match", str, "header", required=not is_post))
        if self.view.action in ("retrieve", "partial_update") and hasattr(self.view, "version_of"):
            headers.append(OpenApiParameter("ETag", str, "header", response=[200]))
        return headers

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        if operation := super().get_operation(*args, **kwargs):
            error = self.resolve_serializer(ErrorSerializer(), "response").ref
            for status in self._error_statuses():
                operation["responses"].setdefault(
                    str(status),
                    {"description": CODES[status], "content": {"application/json": {"schema": error}}},
                )
        return operation

    def _error_statuses(self) -> list[int]:
        statuses = [400, 401, 403, 404, 422]
        if self.method != "GET":
            statuses += [409, 413, 415, *((412, 428) if self.view.detail else ())]
        return sorted(statuses)

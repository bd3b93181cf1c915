"""The bases of every viewset."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.contrib import admin
from django.contrib.admin.utils import get_deleted_objects
from django.db import transaction
from django.http import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework import mixins, viewsets
from rest_framework.exceptions import MethodNotAllowed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from common.api import idempotency
from common.api.errors import Stale, VersionRequired
from common.api.filters import Filters, check_parameters, searched_paths
from common.api.serializers import ReasonSerializer
from common.fingerprints import fingerprint

_VERBS = {"create": "add", "partial_update": "change", "destroy": "delete"}


class Endpoint(viewsets.GenericViewSet):
    """Permissions, known parameters only, and a transaction around each write."""

    lookup_value_regex = "[0-9]{1,18}"
    requires: Sequence[str] = ()
    """Permissions besides the model's own. Like the next two, an `@action` can set it."""
    parameters: Sequence[str] = ()
    """Query parameters besides a list's filters and pages."""
    stores = True
    """False where a POST only calculates, and so needs no transaction or idempotency key."""

    def required_permissions(self) -> list[str]:
        if self.queryset is None:
            return list(self.requires)
        meta = self.queryset.model._meta
        verbs = filter(None, ("view", _VERBS.get(self.action)))
        return [*(f"{meta.app_label}.{verb}_{meta.model_name}" for verb in verbs), *self.requires]

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not self.action:
            raise MethodNotAllowed(request.method)
        if missing := [name for name in self.required_permissions() if not request.user.has_perm(name)]:
            raise PermissionDenied(_("Le falta el permiso %(names)s.") % {"names": ", ".join(missing)})

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        check_parameters(request, [*self.parameters, *self._list_parameters()])
        if self.stores and request.method not in SAFE_METHODS:
            # Around the handler alone, so that an error rolls back before it becomes a response.
            method = request.method.lower()
            setattr(self, method, partial(_write, getattr(self, method)))

    def _list_parameters(self) -> list[str]:
        if self.action != "list":
            return []
        filters = Filters().get_filterset_class(self, self.get_queryset())
        return [
            *(filters.base_filters if filters else ()),
            *(("search",) if searched_paths(self) else ()),
            *(("page", "page_size") if self.paginator else ()),
        ]

    def validated(self, serializer_class: Any) -> Any:
        """The request's body, as that serializer reads it."""
        serializer = serializer_class(data=self.request.data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data


def _write(handler: Callable[..., Response], request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
    request.data  # noqa: B018 (read now, so that a slow upload holds no lock)
    act = partial(handler, request, *args, **kwargs)
    with transaction.atomic():
        if request.method == "POST" and idempotency.HEADER in request.headers:
            return idempotency.answer_once(request, act)
        return act()


class Resource(mixins.ListModelMixin, Endpoint):
    """Stored records: a list, and each one with its version as `ETag`."""

    def retrieve(self, request: Request, pk: str) -> Response:
        return self.answer(self.get_object())

    def answer(self, record: Any, status: int = 200) -> Response:
        """The record as it is now stored."""
        # The version is read first: if a write comes between, the next update is refused, not lost.
        headers = {"ETag": f'"{self.version_of(record)}"'}
        stored = self.get_queryset().filter(pk=record.pk).first() or record
        return Response(self.get_serializer(stored).data, status=status, headers=headers)

    def step(self, service: Callable[..., Any], argument: str, body: Any = ReasonSerializer) -> Response:
        """Give the service the request's body and, as that argument, the locked record."""
        record = self.locked_object()
        service(**{argument: record}, **self.validated(body), by=self.request.user)
        return self.answer(record)

    def version_of(self, record: Any) -> str:
        return fingerprint(record)

    def lock(self, record: Any) -> None:
        """Override it where other writers lock a parent first."""
        list(type(record)._base_manager.select_for_update(no_key=True).filter(pk=record.pk).order_by())

    def locked_object(self) -> Any:
        """The record, locked and as the client saw it. Only a POST may come without `If-Match`."""
        self.lock(self.get_object())
        record, seen = self.get_object(), self.request.headers.get("If-Match")
        if seen is None and self.request.method == "POST":
            return record
        if not seen or seen == "*":
            raise VersionRequired(_("Lea el registro y envíe su ETag en la cabecera If-Match."))
        # A proxy that compresses marks the tag as weak.
        if self.version_of(record) not in (
            tag.strip().removeprefix("W/").strip('"') for tag in seen.split(",")
        ):
            raise Stale(_("El registro ha cambiado desde que lo leyó. Léalo de nuevo."))
        return record


class Creates(Resource):
    def create(self, request: Request) -> Response:
        serializer = self.get_serializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        self.perform_create(serializer)
        response = self.answer(serializer.instance, status=201)
        response["Location"] = f"{request.path}{serializer.instance.pk}/"
        return response

    def perform_create(self, serializer: Any) -> None:
        serializer.save()


class Updates(Resource):
    def partial_update(self, request: Request, pk: str) -> Response:
        serializer = self.get_serializer(self.locked_object(), data=request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        self.perform_update(serializer)
        return self.answer(serializer.instance)

    def perform_update(self, serializer: Any) -> None:
        serializer.save()


class Deletes(Resource):
    def destroy(self, request: Request, pk: str) -> Response:
        self.perform_destroy(self.locked_object())
        return Response(status=204)

    def perform_destroy(self, record: Any) -> None:
        """Like the pages, it asks for the permission to delete whatever goes with the record."""
        _records, _counts, forbidden, _protected = get_deleted_objects([record], self.request, admin.site)
        if forbidden:
            names = ", ".join(sorted(map(str, forbidden)))
            raise PermissionDenied(_("No tiene permiso para borrar: %(names)s.") % {"names": names})
        self.remove(record)

    def remove(self, record: Any) -> None:
        record.delete()

"""Filters and pages. A value that cannot be read is an error, never ignored."""

from collections.abc import Sequence
from typing import Any

import django_filters
from django import forms
from django.contrib import admin
from django.db import models
from django.utils.translation import gettext as _
from django_filters import rest_framework
from drf_spectacular.utils import extend_schema_field
from rest_framework.exceptions import ValidationError
from rest_framework.filters import BaseFilterBackend
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from common.api.exact_json import MOST_DIGITS
from common.search import search


def _whole_number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdecimal() and len(text) <= MOST_DIGITS else None


class _Digits(forms.Field):
    def to_python(self, value: str | None) -> int | None:
        number = _whole_number(value or "")
        if value and number is None:
            raise forms.ValidationError(_("Escriba un número entero, solo con cifras."))
        return number


@extend_schema_field(int)
class WholeFilter(django_filters.Filter):
    field_class = _Digits


@extend_schema_field(bool)
class FlagFilter(django_filters.TypedChoiceFilter):
    def __init__(self, *args: Any, **options: Any) -> None:
        choices = [("true", "true"), ("false", "false")]
        super().__init__(*args, choices=choices, coerce=lambda text: text == "true", **options)


class DayFilter(django_filters.DateFilter):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, input_formats=["%Y-%m-%d"], **options)


_FILTERS: dict[Any, Any] = {
    models.BooleanField: FlagFilter,
    models.DateField: DayFilter,
    models.AutoField: WholeFilter,
    models.ForeignKey: WholeFilter,
    models.OneToOneField: WholeFilter,
    models.IntegerField: WholeFilter,
    models.SmallIntegerField: WholeFilter,
    models.PositiveIntegerField: WholeFilter,
    models.PositiveSmallIntegerField: WholeFilter,
}


class FilterSet(rest_framework.FilterSet):
    FILTER_DEFAULTS = rest_framework.FilterSet.FILTER_DEFAULTS | {
        field: {"filter_class": kind} for field, kind in _FILTERS.items()
    }


class Filters(rest_framework.DjangoFilterBackend):
    filterset_base = FilterSet


def searched_paths(view: Any) -> Sequence[str]:
    """A list is searched by the same fields as its page in the admin."""
    model = getattr(view.queryset, "model", None)
    return (
        admin.site.get_model_admin(model).search_fields if model and admin.site.is_registered(model) else ()
    )


class Search(BaseFilterBackend):
    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        text = request.query_params.get("search")
        return search(queryset, searched_paths(view), text) if text else queryset

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        if not (paths := searched_paths(view)):
            return []
        description = f"Words or an identifier, ignoring accents and case, in: {', '.join(paths)}."
        return [{"name": "search", "in": "query", "description": description, "schema": {"type": "string"}}]


class Pages(PageNumberPagination):
    page_size = 100
    max_page_size = 500
    page_size_query_param = "page_size"

    def get_page_size(self, request: Request) -> int:
        size = _whole_number(request.query_params.get("page_size", str(self.page_size)))
        if not size or size > self.max_page_size:
            message = _("Indique de 1 a %(most)d filas.") % {"most": self.max_page_size}
            raise ValidationError({"page_size": message})
        return size

    def get_page_number(self, request: Request, paginator: Any) -> int:
        if number := _whole_number(request.query_params.get("page", "1")):
            return number
        raise ValidationError({"page": _("Indique un número de página, desde 1.")})


def check_parameters(request: Request, known: list[str]) -> None:
    errors = {}
    for name, values in request.query_params.lists():
        if name not in known:
            errors[name] = _("Parámetro desconocido. Se admiten: %(names)s.") % {
                "names": ", ".join(known) or "—"
            }
        elif len(values) > 1 or not values[0].strip() or "\x00" in values[0]:
            errors[name] = _("Indique un solo valor, no vacío y sin caracteres nulos.")
    if errors:
        raise ValidationError(errors)

"""Lists that show and filter a plan's codes by their names."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django_stubs_ext import StrOrPromise

from tariffs.services.rulebooks import current_versions, rulebook_of


def names_by_plan(table: str) -> dict[int, dict[str, str]]:
    return {plan: rulebook_of(version).names(table) for plan, version in current_versions().items()}


def catalogue_filter(table: str, field: str, label: StrOrPromise) -> type[admin.SimpleListFilter]:
    class CatalogueFilter(admin.SimpleListFilter):
        title = label
        parameter_name = field

        def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
            names = {code: name for plan in names_by_plan(table).values() for code, name in plan.items()}
            return sorted(names.items(), key=lambda named: named[1])

        def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
            return queryset.filter(**{field: self.value()}) if self.value() else queryset

    return CatalogueFilter

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


class ConditionFilter(admin.SimpleListFilter):
    """A list filter made of named conditions, which other pages count and link to."""

    title = _("situación")
    parameter_name = "only"
    conditions: ClassVar[Mapping[str, tuple[StrOrPromise, Callable[[], Q]]]]

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, Any]]:
        return [(name, label) for name, (label, _condition) in self.conditions.items()]

    def queryset(self, request: Any, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not (name := self.value()):
            return queryset
        if name not in self.conditions:
            raise IncorrectLookupParameters
        return queryset.filter(self.conditions[name][1]())

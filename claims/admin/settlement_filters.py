"""The filters of the list of settlements."""

from typing import Any, cast

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.admin.backlog import SettlementBacklog
from claims.models import Settlement


class LiveFilter(admin.SimpleListFilter):
    """The list opens on what counts; earlier calculations are one click away."""

    title = _("vigencia")
    parameter_name = "earlier"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("yes", gettext("Anteriores"))]

    def choices(self, changelist: Any) -> Any:
        default, *others = super().choices(changelist)
        return [cast(dict[str, Any], default) | {"display": gettext("Vigentes"), "narrows": True}, *others]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Settlement]) -> QuerySet[Settlement]:
        if SettlementBacklog.parameter_name in request.GET and not self.value():
            # An approved settlement is still to be paid while a draft corrects it.
            return queryset
        return queryset.filter(is_live=not self.value())


class AmountFilter(admin.SimpleListFilter):
    title = _("importe")
    parameter_name = "pays"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("yes", gettext("Con indemnización")), ("no", gettext("Sin indemnización"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Settlement]) -> QuerySet[Settlement]:
        if self.value() is None:
            return queryset
        return queryset.filter(net__gt=0) if self.value() == "yes" else queryset.filter(net=0)


class StaleFilter(admin.SimpleListFilter):
    title = _("cálculo")
    parameter_name = "stale"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("yes", gettext("Por recalcular")), ("no", gettext("Al día"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Settlement]:
        return queryset.filter(looks_stale=self.value() == "yes") if self.value() else queryset

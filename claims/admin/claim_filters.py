from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from claims.models import Claim, Damage, NotifiedParcel
from claims.notices.visits import overdue
from claims.notices.workload import comarca_names
from common.lookups import Among
from policies.models import InsuredParcel


class OverdueFilter(admin.SimpleListFilter):
    title = _("plazo")
    parameter_name = "overdue"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, Any]]:
        return [("yes", _("Fuera de plazo"))]

    def queryset(self, request: Any, queryset: QuerySet[Claim]) -> QuerySet[Claim]:
        return queryset.filter(overdue()) if self.value() else queryset


class ComarcaFilter(admin.SimpleListFilter):
    title = _("comarca")
    parameter_name = "comarca"

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, str]]:
        places = InsuredParcel.objects.values_list("province", "comarca").order_by().distinct()
        return [
            (f"{province}:{number}", name) for (province, number), name in comarca_names(set(places)).items()
        ]

    def queryset(self, request: Any, queryset: QuerySet[Claim]) -> QuerySet[Claim]:
        if not (place := self.value()):
            return queryset
        if place not in dict(self.lookup_choices):
            raise IncorrectLookupParameters
        province, number = map(int, place.split(":"))
        there = Q(province=province, comarca=number)
        owners = InsuredParcel.objects.order_by().values_list("declaration", flat=True).distinct()
        policies = set(owners.filter(there))
        spread = set(owners.filter(~there, Among("declaration", policies)))
        # Only in a policy that spans comarcas does it take the claim's own parcels to tell.
        parcels = InsuredParcel.objects.filter(there, Among("declaration", spread))
        notified, damaged = (
            model.objects.filter(parcel__in=parcels).order_by().values_list("claim", flat=True)
            for model in (NotifiedParcel, Damage)
        )
        return queryset.filter(
            Q(Among("declaration", policies - spread)) | Q(Among("pk", notified.union(damaged)))
        )

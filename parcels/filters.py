from typing import Any

from django.contrib import admin
from django.db.models import OuterRef, Subquery

from parcels.models import Province


class ProvincesInUse(admin.RelatedFieldListFilter):
    """Asks an index once for each province, where the stock filter reads the whole table."""

    def field_choices(self, field: Any, request: Any, model_admin: Any) -> list[tuple[Any, Any]]:
        # The first province from this one on, since for a plain EXISTS the planner may choose a scan.
        onwards = field.model._base_manager.filter(province__gte=OuterRef("pk")).order_by("province_id")
        provinces = Province.objects.filter(pk=Subquery(onwards.values("province")[:1]))
        return [(province.pk, str(province)) for province in provinces]

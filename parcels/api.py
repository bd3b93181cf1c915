from typing import Any

from common.api.serializers import CleanedSerializer
from common.api.views import Creates, Deletes
from parcels.models import Recinto


class RecintoSerializer(CleanedSerializer):
    class Meta:
        model = Recinto
        fields = ["id", "reference", "province", "municipality", "area_ha", "land_use", "source", "loaded_on"]


class OutlinedRecintoSerializer(RecintoSerializer):
    class Meta(RecintoSerializer.Meta):
        fields = [*RecintoSerializer.Meta.fields, "outline"]


class RecintoViewSet(Creates, Deletes):
    # Outlines are heavy, so lists leave them out.
    queryset = Recinto.objects.defer("outline")
    filterset_fields = ["reference", "province", "municipality", "land_use"]

    def get_serializer_class(self) -> Any:
        return OutlinedRecintoSerializer if self.action == "retrieve" else RecintoSerializer

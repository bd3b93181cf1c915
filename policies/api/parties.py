from common.api.serializers import CleanedSerializer
from common.api.views import Creates, Deletes, Updates
from policies.models import Collective, Holder


class HolderSerializer(CleanedSerializer):
    class Meta:
        model = Holder
        fields = ["id", "nif", "name", "iban", "address", "phone", "email", "language"]


class HolderViewSet(Creates, Updates, Deletes):
    queryset = Holder.objects.all()
    serializer_class = HolderSerializer
    filterset_fields = ["nif"]


class CollectiveSerializer(CleanedSerializer):
    class Meta:
        model = Collective
        fields = ["id", "reference", "name", "nif", "iban"]


class CollectiveViewSet(Creates, Updates, Deletes):
    queryset = Collective.objects.all()
    serializer_class = CollectiveSerializer
    filterset_fields = ["reference", "nif"]

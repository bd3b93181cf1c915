from typing import Any

from rest_framework import serializers

from common.api.serializers import ModelSerializer, WholeField
from policies.api.base import PolicyPart, WarnedSerializer
from policies.models import Installation, InsuredParcel
from policies.services.given_values import edit_installation, edit_parcel


class InsuredParcelSerializer(WarnedSerializer):
    measures = serializers.ListField(child=serializers.CharField(), required=False)

    class Meta:
        model = InsuredParcel
        fields = [
            *("id", "declaration", "number", "sigpac", "province", "municipality", "comarca", "zone"),
            *("altitude_m", "area_ha", "crop", "variety", "variety_group", "destination", "price_class"),
            *("training", "age_years", "trees", "hives", "has_pollinators", "irrigated", "bagged"),
            *("under_net", "gibberellic", "extra_early", "measures", "insured_kg", "requested_kg"),
            *("seedlings", "price", "complementary_kg", "previous_insured_kg", "ceiling_kg"),
            *("cover_until", "high_loss_type", "rain_cap_pct", "previous_module", "warnings"),
        ]
        read_only_fields = ["requested_kg"]
        extra_kwargs = {"number": {"required": False}, "province": {"required": False}}
        # The service checks the number, under the declaration's lock.
        validators: list[Any] = []

    def validate_measures(self, codes: list[str]) -> list[str]:
        return list(dict.fromkeys(codes))


class InsuredParcelViewSet(PolicyPart):
    queryset = InsuredParcel.objects.all()
    serializer_class = InsuredParcelSerializer
    filterset_fields = ["declaration", "number", "sigpac", "province", "comarca", "crop", "irrigated"]

    def edit(self, record: InsuredParcel, values: dict[str, Any]) -> None:
        self.warnings = edit_parcel(parcel=record, values=values, by=self.request.user)


class InstallationSerializer(ModelSerializer):
    number = WholeField(required=False, help_text="By default, the parcel's next.")

    class Meta:
        model = Installation
        fields = [
            "id",
            "parcel",
            "number",
            "kind",
            "units",
            "capital",
            "age_years",
            "certified",
            "certified_on",
        ]
        validators: list[Any] = []


class InstallationViewSet(PolicyPart):
    queryset = Installation.objects.all()
    serializer_class = InstallationSerializer
    filterset_fields = ["parcel", "parcel__declaration", "kind"]

    def edit(self, record: Installation, values: dict[str, Any]) -> None:
        edit_installation(installation=record, values=values, by=self.request.user)

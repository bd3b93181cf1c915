"""Plans, their versions and their tables, for reading."""

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.filters import FilterSet
from common.api.serializers import ModelSerializer, Serializer
from common.api.views import Endpoint, Resource
from tariffs.models import Plan, PlanVersion, TariffRow
from tariffs.rulebook.tables import SPECS


class PlanSerializer(ModelSerializer):
    class Meta:
        model = Plan
        fields = ["id", "code", "name", "line", "harvest_year", "source"]


class PlanViewSet(Resource):
    queryset = Plan.objects.all()
    serializer_class = PlanSerializer
    filterset_fields = ["code", "line", "harvest_year"]


class PlanVersionSerializer(ModelSerializer):
    plan = serializers.SlugRelatedField("code", read_only=True)

    class Meta:
        model = PlanVersion
        fields = ["id", "plan", "number", "state", "based_on", "note", "created_at", "published_at", "digest"]


class TariffColumnSerializer(Serializer):
    name = serializers.CharField()
    title = serializers.CharField(source="label")


class TariffTableSerializer(Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    help = serializers.CharField()
    selectors = TariffColumnSerializer(many=True, help_text="The columns that decide which row applies.")
    values = TariffColumnSerializer(many=True)


class PlanVersionViewSet(Resource):
    queryset = PlanVersion.objects.select_related("plan")
    serializer_class = PlanVersionSerializer
    filterset_fields = ["plan__code", "number", "state"]

    @extend_schema(responses=TariffTableSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def tables(self, request: Request, pk: str) -> Response:
        """The tables that have rows in this version. The rows are in /tariff-rows/."""
        filled = set(self.get_object().rows.order_by().values_list("table", flat=True).distinct())
        specs = [spec for name, spec in SPECS.items() if name in filled]
        return Response(TariffTableSerializer(specs, many=True).data)


class TariffRowSerializer(ModelSerializer):
    class Meta:
        model = TariffRow
        fields = ["version", "table", "position", "cells", "clause", "basis", "note"]


class TariffRowFilters(FilterSet):
    table = django_filters.ChoiceFilter(choices=[(name, name) for name in SPECS])

    class Meta:
        model = TariffRow
        fields = ["version", "table", "basis"]


class TariffRowViewSet(mixins.ListModelMixin, Endpoint):
    queryset = TariffRow.objects.order_by("version_id", "table", "position")
    serializer_class = TariffRowSerializer
    filterset_class = TariffRowFilters

    def required_permissions(self) -> list[str]:
        return ["tariffs.view_planversion"]

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from claims.api.answers import AnswerSerializer
from claims.api.doubts import FoundDoubtSerializer
from claims.settlements.simulation import published_rulebooks, simulate
from common.api.serializers import ExactField
from common.api.views import Endpoint
from parcels.services import known_comarcas


class SimulationSerializer(AnswerSerializer):
    id = serializers.JSONField(allow_null=True, help_text="The case's own.")
    net = ExactField()
    doubts = FoundDoubtSerializer(many=True, help_text="Those that the case alone shows.")


class SimulationViewSet(Endpoint):
    requires = ["tariffs.view_plan"]
    stores = False

    @extend_schema(request=OpenApiTypes.OBJECT, responses={200: SimulationSerializer})
    def create(self, request: Request) -> Response:
        """Settle one case, in the format of docs/cases.md, as `pedrisco simulate` does. Nothing is stored."""
        return Response(simulate(request.data, published_rulebooks(), known_comarcas()))

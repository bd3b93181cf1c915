from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.api.advances import OF_A_POLICY, OfPolicySerializer, policy_asked_for
from claims.mending import cancellations
from claims.mending.cancellation_effects import effects_of
from claims.models import Cancellation
from common.api.serializers import ExactField, ModelSerializer, ReasonSerializer, Serializer
from common.api.views import Resource
from common.problems import Refused
from policies.services.locks import lock_declarations


class CancellationSerializer(ModelSerializer):
    asked_by = serializers.CharField(source="asked_by.username", read_only=True)
    decided_by = serializers.CharField(source="decided_by.username", read_only=True, allow_null=True)
    figures = serializers.DictField(read_only=True, help_text="The preview that was confirmed.")

    class Meta:
        model = Cancellation
        fields = [
            *("id", "declaration", "reason", "reissue", "state", "asked_by", "asked_at"),
            *("decided_by", "decided_at", "drop_reason", "figures", "refund", "replacement"),
        ]
        read_only_fields = fields


class NewCancellationSerializer(OfPolicySerializer, ReasonSerializer):
    reissue = serializers.BooleanField(required=False, help_text="Whether to make a draft copy too.")


class CancellationEffectsSerializer(Serializer):
    refund = ExactField(help_text="The premium collected, net of refunds paid.")
    charges_cancelled = ExactField(help_text="Premium that will no longer be collected.")
    indemnities_unpaid = ExactField(help_text="Approved, and no longer to be paid.")
    recovery = ExactField(help_text="Indemnities paid, which the holder will owe.")
    amendments = serializers.IntegerField(help_text="How many pending ones will be withdrawn.")
    claims = serializers.ListField(child=serializers.CharField(), help_text="They stay on the void policy.")
    seal = serializers.CharField(help_text="It changes with any of these.")


class CancellationSealSerializer(Serializer):
    seal = serializers.CharField(help_text="That of `preview/`.")


@extend_schema_view(
    list=extend_schema(description="Requests to cancel a policy, newest first."),
    retrieve=extend_schema(description="One request."),
)
class CancellationViewSet(Resource):
    queryset = Cancellation.objects.select_related("asked_by", "decided_by")
    serializer_class = CancellationSerializer
    filterset_fields = ["declaration", "state"]

    def lock(self, record: Cancellation) -> None:
        lock_declarations([record.declaration_id])

    @extend_schema(request=NewCancellationSerializer, responses={201: CancellationSerializer})
    def create(self, request: Request) -> Response:
        """Ask for a policy's cancellation. Its payments are held meanwhile."""
        asked = self.validated(NewCancellationSerializer)
        return self.answer(cancellations.request_cancellation(**asked, by=request.user), status=201)

    @extend_schema(parameters=[OF_A_POLICY], responses=CancellationEffectsSerializer)
    @action(detail=False, parameters=["declaration"])
    def preview(self, request: Request) -> Response:
        """What cancelling a policy would do now."""
        if bar := cancellations.bar_to_cancelling(policy := policy_asked_for(request)):
            raise Refused(bar)
        return Response(CancellationEffectsSerializer(effects_of(policy)).data)

    @extend_schema(request=CancellationSealSerializer)
    @action(detail=True, methods=["post"], requires=[cancellations.CONFIRM])
    def confirm(self, request: Request, pk: str) -> Response:
        """Make the policy void. Whoever asked for it cannot."""
        return self.step(cancellations.confirm_cancellation, "cancellation", CancellationSealSerializer)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[cancellations.ASK])
    def drop(self, request: Request, pk: str) -> Response:
        """Leave the policy as it is."""
        return self.step(cancellations.drop_cancellation, "cancellation")

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.models import Advance
from claims.settlements.advance_ceiling import advance_ceiling
from claims.settlements.advances import approve_advance, bars_to_advancing, withdraw_advance
from claims.settlements.approval import APPROVE
from common.api.serializers import ExactField, IdField, ModelSerializer, ReasonSerializer, Serializer
from common.api.views import Resource
from policies.models import Declaration
from policies.services.locks import lock_declarations

OF_A_POLICY = OpenApiParameter("declaration", int, required=True, description="The policy's id.")


class OfPolicySerializer(Serializer):
    declaration = IdField(queryset=Declaration.objects.all())


class _PolicyQuery(Serializer):
    """In a query, unlike a body, an id is text."""

    declaration = serializers.PrimaryKeyRelatedField(
        queryset=Declaration.objects.all(), pk_field=serializers.IntegerField(min_value=1, max_value=10**18)
    )


def policy_asked_for(request: Request) -> Declaration:
    query = _PolicyQuery(data=request.query_params.dict())
    query.is_valid(raise_exception=True)
    return query.validated_data["declaration"]


class AdvanceSerializer(ModelSerializer):
    reference = serializers.CharField(read_only=True)
    approved_by = serializers.CharField(source="approved_by.username", read_only=True)

    class Meta:
        model = Advance
        fields = [
            *("id", "reference", "declaration", "amount", "appraised", "version"),
            *("approved_by", "approved_at", "deducted_in", "withdrawn_at"),
        ]
        read_only_fields = fields


class NewAdvanceSerializer(OfPolicySerializer):
    amount = ExactField(help_text="At most the ceiling's.")


class AdvanceCeilingSerializer(Serializer):
    amount = ExactField(help_text="The most that can be advanced now.")
    appraised = ExactField(help_text="The lines by parcel and installation of the claims appraised for good.")
    lowered = ExactField(help_text="What the waiting claims' provisional figures take from them.")
    approved = ExactField(help_text="The same lines of the last approved settlement.")
    advanced = ExactField(help_text="Advances not yet deducted.")
    waiting = serializers.ListField(child=serializers.IntegerField(), help_text="The claims left out.")
    case = serializers.DictField(help_text="`simulations/` gives its lines and clauses.")
    bars = serializers.ListField(child=serializers.CharField(), help_text="Why you cannot approve one.")


@extend_schema_view(
    list=extend_schema(description="Money approved on account of a settlement, newest first."),
    retrieve=extend_schema(description="One advance."),
)
class AdvanceViewSet(Resource):
    queryset = Advance.objects.select_related("approved_by").defer("case")
    serializer_class = AdvanceSerializer
    filterset_fields = ["declaration", "deducted_in"]

    def required_permissions(self) -> list[str]:
        return ["claims.view_advance", APPROVE] if self.action == "create" else super().required_permissions()

    def lock(self, record: Advance) -> None:
        lock_declarations([record.declaration_id])

    @extend_schema(request=NewAdvanceSerializer, responses={201: AdvanceSerializer})
    def create(self, request: Request) -> Response:
        """Approve an advance, which the next payment batch pays."""
        return self.answer(
            approve_advance(**self.validated(NewAdvanceSerializer), by=request.user), status=201
        )

    @extend_schema(parameters=[OF_A_POLICY], responses=AdvanceCeilingSerializer)
    @action(detail=False, parameters=["declaration"])
    def ceiling(self, request: Request) -> Response:
        """How much can be advanced on a policy, and why."""
        found = advance_ceiling(policy := policy_asked_for(request))
        more = {
            "amount": found.amount,
            "waiting": [claim.pk for claim in found.waiting],
            "bars": bars_to_advancing(policy, found, request.user),
        }
        return Response(AdvanceCeilingSerializer(vars(found) | more).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[APPROVE])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Withdraw one that no settlement has deducted. If it was paid, the holder owes it."""
        return self.step(withdraw_advance, "advance")

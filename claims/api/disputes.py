"""Contradictory appraisals. They are read here, and moved through their claim."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers

from claims.fieldwork.disputes import progress_of
from claims.models import Dispute
from claims.models.disputes import STEPS
from common.api.filters import FilterSet, FlagFilter
from common.api.serializers import DayField, ModelSerializer, Serializer
from common.api.views import Resource
from tariffs.models import PlanVersion
from tariffs.services.rulebooks import current_versions, rulebook_of


class DisputeOpeningSerializer(Serializer):
    reasons = serializers.CharField(max_length=2000)


class DisputeClosingSerializer(Serializer):
    decision = serializers.CharField(max_length=2000)


class DisputeStepSerializer(Serializer):
    step = serializers.ChoiceField(list(STEPS))
    on = DayField()
    insurer_expert = serializers.CharField(required=False, help_text="With `experts_named_on`.")
    holder_expert = serializers.CharField(required=False, help_text="With `experts_named_on`.")
    third_expert = serializers.CharField(required=False, help_text="With `third_named_on`.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if strays := values.keys() - {"step", "on", *STEPS[values["step"]].experts}:
            raise serializers.ValidationError(
                dict.fromkeys(sorted(strays), _("Este dato no corresponde aquí."))
            )
        return values


class DisputeProgressSerializer(Serializer):
    step = serializers.ChoiceField(list(STEPS), source="step.field")
    done_on = DayField(allow_null=True)
    due_on = DayField(allow_null=True)
    is_next = serializers.BooleanField()
    is_overdue = serializers.BooleanField()


class DisputeSerializer(ModelSerializer):
    steps = serializers.SerializerMethodField()

    class Meta:
        model = Dispute
        fields = [
            *("id", "claim", "reasons", "opened_on", "insurer_expert", "holder_expert", "third_expert"),
            *("steps", "decision", "closed_on"),
        ]
        read_only_fields = fields

    @cached_property
    def _versions(self) -> dict[int, PlanVersion]:
        return current_versions()

    @extend_schema_field(DisputeProgressSerializer(many=True))
    def get_steps(self, dispute: Dispute) -> Any:
        book = rulebook_of(self._versions[dispute.claim.declaration.plan_id])
        return DisputeProgressSerializer(progress_of(dispute, book), many=True).data


class DisputeFilter(FilterSet):
    is_open = FlagFilter("closed_on", "isnull")

    class Meta:
        model = Dispute
        fields = ["claim"]


@extend_schema_view(
    list=extend_schema(description="Contradictory appraisals, newest first."),
    retrieve=extend_schema(description="One contradictory appraisal, with the deadline of each step."),
)
class DisputeViewSet(Resource):
    queryset = Dispute.objects.select_related("claim__declaration")
    serializer_class = DisputeSerializer
    filterset_class = DisputeFilter

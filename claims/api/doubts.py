from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.urls import reverse
from django_filters import CharFilter, ChoiceFilter
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.api.answers import AnswerStepSerializer
from claims.doubt_codes import CODES_OF, Code, Kind
from claims.doubts.wording import doubt_as_data
from claims.models import Doubt
from claims.models.doubts import REASON_LENGTH
from claims.settlements.answers_to_doubts import accept_doubt, may_answer, withdraw_acceptance
from claims.settlements.approval import APPROVE
from common.api.filters import FilterSet
from common.api.serializers import ExactField, Serializer
from common.api.views import Resource
from common.fingerprints import digest_of
from policies.services.locks import lock_declarations


class DoubtReasonSerializer(Serializer):
    reason = serializers.CharField(max_length=REASON_LENGTH)


class FoundDoubtSerializer(serializers.Serializer):
    code = serializers.ChoiceField([code.value for code in Code])
    kind = serializers.ChoiceField([kind.value for kind in Kind])
    text = serializers.CharField()
    clause = serializers.CharField(allow_blank=True)
    at_stake = ExactField(help_text="How far the net could move, either way.")
    facts = AnswerStepSerializer(many=True)


class DoubtSerializer(FoundDoubtSerializer):
    id = serializers.IntegerField()
    declaration = serializers.IntegerField()
    policy = serializers.CharField()
    state = serializers.ChoiceField(Doubt.State.choices)
    mend_url = serializers.CharField(help_text="The page where its first fact is mended.")
    raised_at = serializers.DateTimeField()
    closed_at = serializers.DateTimeField(allow_null=True)
    accepted_by = serializers.CharField(allow_null=True)
    accepted_at = serializers.DateTimeField(allow_null=True)
    reason = serializers.CharField(allow_blank=True, help_text="Why it was accepted.")

    def to_representation(self, doubt: Doubt) -> Any:
        data = doubt_as_data(doubt.code, doubt.facts, doubt.at_stake) | {
            **{
                name: getattr(doubt, name)
                for name in ("id", "raised_at", "closed_at", "accepted_at", "reason")
            },
            "at_stake": doubt.at_stake,
            "declaration": doubt.declaration_id,
            "policy": doubt.declaration.number,
            "state": doubt.present_state,
            "mend_url": reverse("admin:claims_doubt_mend", args=[doubt.pk, 0]),
            "accepted_by": doubt.accepted_by and doubt.accepted_by.get_username(),
        }
        return super().to_representation(data)


class DoubtFilter(FilterSet):
    policy = CharFilter("declaration__number")
    state = ChoiceFilter(choices=Doubt.State.choices, method="in_state")
    kind = ChoiceFilter(choices=[(kind.value, kind.value) for kind in Kind], method="of_kind")

    class Meta:
        model = Doubt
        fields = ["declaration", "code"]

    def in_state(self, doubts: Any, _name: str, state: str) -> QuerySet[Doubt]:
        return doubts.in_state(state)

    def of_kind(self, doubts: QuerySet[Doubt], _name: str, kind: str) -> QuerySet[Doubt]:
        return doubts.filter(code__in=CODES_OF[Kind(kind)])


@extend_schema_view(
    list=extend_schema(description="Doubts, newest first, as of each policy's last calculation or reading."),
    retrieve=extend_schema(description="One doubt, with its facts in words."),
)
class DoubtViewSet(Resource):
    queryset = Doubt.objects.select_related("declaration", "accepted_by")
    serializer_class = DoubtSerializer
    filterset_class = DoubtFilter

    def lock(self, record: Doubt) -> None:
        lock_declarations([record.declaration_id])

    def version_of(self, record: Doubt) -> str:
        return digest_of([record.pk, str(record.state), record.at_stake])

    @extend_schema(request=DoubtReasonSerializer)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, pk: str) -> Response:
        """Answer for facts that someone else entered. For a missing recinto, it confirms the penalty."""
        doubt = self.locked_object()
        if not may_answer(request.user, doubt):
            raise PermissionDenied
        return self.answer(
            accept_doubt(doubt=doubt, by=request.user, **self.validated(DoubtReasonSerializer))
        )

    @extend_schema(request=DoubtReasonSerializer)
    @action(detail=True, methods=["post"], requires=[APPROVE])
    def reopen(self, request: Request, pk: str) -> Response:
        """Withdraw an acceptance. The answer is the open doubt that takes its place."""
        values = self.validated(DoubtReasonSerializer)
        return self.answer(withdraw_acceptance(doubt=self.locked_object(), by=request.user, **values))

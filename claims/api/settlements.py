from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import FileResponse
from django_filters import CharFilter, NumberFilter
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.api.advances import AdvanceSerializer
from claims.api.answers import AnswerSerializer
from claims.api.doubts import DoubtReasonSerializer, DoubtSerializer
from claims.api.downloads import PDF, answers_file, pdf_response
from claims.doubts.register import refresh_doubts
from claims.models import Settlement
from claims.models.settlements import BULKY_FIELDS
from claims.settlements.advances import deduction_of
from claims.settlements.answers_to_doubts import send_back
from claims.settlements.approval import APPROVE, approve, holds
from claims.settlements.backlog import in_doubt, open_doubt_count
from claims.settlements.documents import changes_of, pdf_name, settlement_pdf
from claims.settlements.drafts import is_stale, settle_declarations
from claims.settlements.recomputation import stored_answer
from claims.settlements.season import SeasonJob, live_settlements
from claims.settlements.simulation import explained
from common.api.filters import FilterSet, FlagFilter, WholeFilter
from common.api.serializers import ExactField, ModelSerializer, Serializer
from common.api.views import Resource
from common.fingerprints import digest_of
from common.problems import Problem, Refused
from policies.services.locks import lock_declarations


class SettlementRowSerializer(ModelSerializer):
    reference = serializers.CharField(read_only=True, help_text="Empty until it is approved.")
    policy = serializers.CharField(source="declaration.number", read_only=True)
    plan = serializers.CharField(source="version.plan.code", read_only=True)
    plan_version = serializers.IntegerField(source="version.number", read_only=True)
    approved_by = serializers.CharField(source="approved_by.username", read_only=True, allow_null=True)
    open_doubts = serializers.IntegerField(read_only=True, help_text="How many its policy has.")

    class Meta:
        model = Settlement
        fields = [
            *("id", "reference", "declaration", "policy", "plan", "plan_version", "state", "is_live"),
            *("net", "corrects", "amount_due", "payment_due_on", "rests_on_assumptions", "run"),
            *("computed_at", "approved_by", "approved_at", "open_doubts"),
        ]
        read_only_fields = fields


class SettlementSerializer(SettlementRowSerializer):
    is_stale = serializers.SerializerMethodField(help_text="Whether recalculating would change it.")
    holds = serializers.SerializerMethodField(help_text="Why nobody can approve this draft yet.")
    case = serializers.DictField(read_only=True, help_text="What was settled; `simulations/` accepts it.")
    answer = serializers.SerializerMethodField()
    doubts = serializers.SerializerMethodField(help_text="Its policy's, open or accepted.")
    changes = serializers.SerializerMethodField(
        help_text="In a correction, the facts that changed, in words."
    )
    advances = serializers.SerializerMethodField(help_text="Those that its approval deducts.")
    left_to_pay = serializers.SerializerMethodField(help_text="`amount_due` less those advances.")

    class Meta(SettlementRowSerializer.Meta):
        fields = [
            *SettlementRowSerializer.Meta.fields,
            "is_stale",
            "holds",
            "case",
            "answer",
            "doubts",
            "changes",
            "advances",
            "left_to_pay",
        ]

    @extend_schema_field(AdvanceSerializer(many=True))
    def get_advances(self, settlement: Settlement) -> Any:
        return AdvanceSerializer(deduction_of(settlement).advances, many=True).data

    @extend_schema_field(ExactField)
    def get_left_to_pay(self, settlement: Settlement) -> str:
        return f"{deduction_of(settlement).left:.2f}"

    def get_is_stale(self, settlement: Settlement) -> bool:
        return settlement.is_live and is_stale(settlement)

    def get_holds(self, settlement: Settlement) -> list[str]:
        return holds(settlement) if settlement.state == Settlement.State.DRAFT else []

    @extend_schema_field(DoubtSerializer(many=True))
    def get_doubts(self, settlement: Settlement) -> Any:
        current = settlement.declaration.doubts.current().select_related("accepted_by")
        return DoubtSerializer(current.order_by("pk"), many=True).data

    def get_changes(self, settlement: Settlement) -> list[str]:
        return changes_of(settlement)

    @extend_schema_field(AnswerSerializer)
    def get_answer(self, settlement: Settlement) -> Any:
        return AnswerSerializer(explained(stored_answer(settlement))).data


class SettlementFilter(FilterSet):
    policy = CharFilter("declaration__number")
    in_doubt = FlagFilter(method="stopped_by_a_doubt")
    holder = WholeFilter("declaration__holder")
    plan = CharFilter("declaration__plan__code")
    net_min = NumberFilter("net", "gte", max_digits=15, decimal_places=2)
    net_max = NumberFilter("net", "lte", max_digits=15, decimal_places=2)

    class Meta:
        model = Settlement
        fields = ["declaration", "state", "is_live", "number", "run", "rests_on_assumptions"]

    def stopped_by_a_doubt(
        self, settlements: QuerySet[Settlement], _name: str, wanted: bool
    ) -> QuerySet[Settlement]:
        return settlements.filter(in_doubt() if wanted else ~in_doubt())


@extend_schema_view(
    list=extend_schema(description="Settlements, newest first. `is_live=true` gives one per declaration."),
    retrieve=extend_schema(description="One settlement, with its lines and their steps in words."),
)
class SettlementViewSet(Resource):
    queryset = Settlement.objects.select_related("declaration", "version__plan", "approved_by")
    filterset_class = SettlementFilter

    def get_queryset(self) -> QuerySet[Settlement]:
        settlements = super().get_queryset().annotate(open_doubts=open_doubt_count())
        return settlements.defer(*BULKY_FIELDS) if self.action == "list" else settlements

    def get_serializer_class(self) -> type:
        return SettlementRowSerializer if self.action == "list" else SettlementSerializer

    def retrieve(self, request: Request, pk: str) -> Response:
        settlement = self.get_object()
        refresh_doubts([settlement.declaration_id])
        return self.answer(settlement)

    def lock(self, record: Settlement) -> None:
        lock_declarations([record.declaration_id])

    def version_of(self, record: Settlement) -> str:
        # Its figures never change, and keeping its PDF is no change that a client sees.
        return digest_of([record.pk, str(record.state), record.is_live])

    @answers_file(PDF)
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        """A draft's is made anew each time; an approved one's is the same file for good."""
        settlement = self.get_object()
        return pdf_response(settlement_pdf(settlement), pdf_name(settlement))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], requires=[APPROVE])
    def approve(self, request: Request, pk: str) -> Response:
        """Number and freeze a draft."""
        self.validated(Serializer)
        settlement = approve(settlement=self.locked_object(), by=request.user)
        # After the commit, so that the next approval does not wait for this one's PDF.
        transaction.on_commit(lambda: settlement_pdf(settlement), robust=True)
        return self.answer(settlement)

    @extend_schema(request=DoubtReasonSerializer)
    @action(detail=True, methods=["post"], url_path="send-back", requires=[APPROVE])
    def send_back(self, request: Request, pk: str) -> Response:
        """Return a draft to the office, as a doubt that lasts until its facts change or someone answers."""
        values, settlement = self.validated(DoubtReasonSerializer), self.locked_object()
        send_back(settlement=settlement, by=request.user, **values)
        return self.answer(settlement)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], requires=[SeasonJob.permission])
    def recalculate(self, request: Request, pk: str) -> Response:
        """Settle its declaration again. The answer is the live settlement, which may be a new one."""
        self.validated(Serializer)
        settlement = self.locked_object()
        if failures := settle_declarations(ids=[settlement.declaration_id]).failures:
            raise Refused(map(Problem, failures.values()))
        live = live_settlements().filter(declaration=settlement.declaration_id).first()
        return self.answer(live or self.get_object())

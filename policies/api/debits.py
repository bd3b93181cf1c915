"""Batches of direct debits."""

from typing import Any

from django.http import FileResponse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.serializers import (
    DayField,
    ExactField,
    ModelSerializer,
    ReasonSerializer,
    Serializer,
    WholeField,
)
from common.api.views import Resource
from policies.models import Charge, DebitBatch
from policies.services import reversals
from policies.services.bank_files import batch_warnings, collection_day
from policies.services.debits import DEBIT, held_debits, make_debit_batch, ready_debits, seal_and_total


class DebitBatchSerializer(ModelSerializer):
    reference = serializers.CharField(read_only=True)
    made_by = serializers.CharField(source="made_by.username", read_only=True)

    class Meta:
        model = DebitBatch
        fields = ["id", "reference", "collection_on", "total", "made_by", "made_at", "state", "cancel_reason"]
        read_only_fields = fields


class NewDebitBatchSerializer(DebitBatchSerializer):
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="Such as a date that was moved."
    )

    class Meta(DebitBatchSerializer.Meta):
        fields = [*DebitBatchSerializer.Meta.fields, "warnings"]


class CollectionDaySerializer(Serializer):
    collection_on = DayField(required=False, help_text="By default, today.")


class NewDebitsSerializer(Serializer):
    collection_on = DayField(help_text="The day that `due/` was asked for.")
    seal = serializers.CharField()
    left_out = serializers.ListField(child=WholeField(min_value=1), required=False, help_text="Charges' ids.")


class DueDebitSerializer(Serializer):
    charge = serializers.IntegerField()
    policy = serializers.CharField()
    amount = ExactField()
    iban = serializers.CharField(allow_blank=True)
    hold = serializers.CharField(allow_blank=True, help_text="Why it stays out of the batch.")


class DueDebitsSerializer(Serializer):
    collected_on = DayField(help_text="The day that the batch would have.")
    seal = serializers.CharField()
    total = ExactField()
    warnings = serializers.ListField(child=serializers.CharField())
    ready = DueDebitSerializer(many=True)
    held = DueDebitSerializer(many=True)


@extend_schema_view(
    list=extend_schema(description="Batches of direct debits, newest first."),
    retrieve=extend_schema(description="One batch. Its lines are at `charges/?debit__batch=`."),
)
class DebitBatchViewSet(Resource):
    queryset = DebitBatch.objects.select_related("made_by")
    serializer_class = DebitBatchSerializer
    filterset_fields = ["state"]

    @extend_schema(request=NewDebitsSerializer, responses={201: NewDebitBatchSerializer})
    def create(self, request: Request) -> Response:
        """Debit what `due/` listed under that seal, but for what is left out."""
        order = self.validated(NewDebitsSerializer)
        batch = make_debit_batch(**order, by=request.user)
        response = self.answer(batch, status=201)
        response.data["warnings"] = batch_warnings(order["collection_on"], batch.collection_on)
        response["Location"] = f"{request.path}{batch.pk}/"
        return response

    @extend_schema(parameters=[CollectionDaySerializer], responses=DueDebitsSerializer)
    @action(detail=False, parameters=["collection_on"])
    def due(self, request: Request) -> Response:
        """What a batch asked for that day would debit, and what is held."""
        query = CollectionDaySerializer(data=request.query_params.dict())
        query.is_valid(raise_exception=True)
        asked = query.validated_data.get("collection_on", timezone.localdate())
        day, ready = collection_day(asked), list(ready_debits(asked))
        seal, total = seal_and_total(ready)
        due = {
            "collected_on": day,
            "seal": seal,
            "total": total,
            "warnings": batch_warnings(asked, day),
            "ready": [_line(charge) for charge in ready],
            "held": [_line(charge, hold) for charge, hold in held_debits(asked)],
        }
        return Response(DueDebitsSerializer(due).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[DEBIT])
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancel a batch that was never sent, or was refused whole. Its charges are due again."""
        return self.step(reversals.cancel_debit_batch, "batch")

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[DEBIT])
    def restore(self, request: Request, pk: str) -> Response:
        """Record that the bank did collect a cancelled batch."""
        return self.step(reversals.restore_debit_batch, "batch")

    @extend_schema(responses={(200, "application/xml"): OpenApiTypes.BINARY})
    @action(detail=True, requires=[DEBIT])
    def file(self, request: Request, pk: str) -> FileResponse:
        """The SEPA file for the bank."""
        batch = self.get_object()
        name = f"{batch.reference}.xml"
        return FileResponse(
            batch.file_to_send(), as_attachment=True, filename=name, content_type="application/xml"
        )


def _line(charge: Charge, hold: str = "") -> dict[str, Any]:
    policy = charge.receipt.declaration
    return {
        "charge": charge.pk,
        "policy": policy.number,
        "amount": charge.amount,
        "iban": policy.holder.iban,
        "hold": hold,
    }

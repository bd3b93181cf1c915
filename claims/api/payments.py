from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.api.downloads import answers_file
from claims.models import PaymentBatch, Transfer
from claims.payments.balances import Balance, balances, unpaid_declarations
from claims.payments.transfers import RETURN, batch_file, make_batch, return_transfer
from common.api.serializers import DayField, ExactField, ModelSerializer, Serializer, WholeField
from common.api.views import Resource
from policies.services.locks import lock_declarations


class BalanceSerializer(Serializer):
    declaration = serializers.IntegerField(source="declaration.pk")
    policy = serializers.CharField(source="declaration.number")
    settlements = serializers.SerializerMethodField()
    amount = ExactField(help_text="Negative, the holder owes it.")
    payee_name = serializers.CharField(source="payee.name")
    iban = serializers.CharField(source="payee.iban", allow_blank=True)
    due_on = DayField(allow_null=True)
    holds = serializers.ListField(child=serializers.CharField())
    goes_in_a_batch = serializers.BooleanField()
    seal = serializers.CharField(help_text="It changes with the settlements, the amount or the payee.")

    def get_settlements(self, balance: Balance) -> list[int]:
        return [settlement.pk for settlement in balance.settlements]


class SealedBalanceSerializer(Serializer):
    declaration = WholeField(min_value=1)
    seal = serializers.CharField()


class PaymentOrderSerializer(Serializer):
    execution_on = DayField()
    balances = SealedBalanceSerializer(many=True)

    def validate_balances(self, listed: list[dict[str, Any]]) -> dict[int, str]:
        seals = {balance["declaration"]: balance["seal"] for balance in listed}
        if len(seals) < len(listed):
            raise serializers.ValidationError(_("Cada póliza puede figurar una sola vez."))
        return seals


class PaymentBatchSerializer(ModelSerializer):
    reference = serializers.CharField(read_only=True)
    made_by = serializers.CharField(source="made_by.username", read_only=True)

    class Meta:
        model = PaymentBatch
        fields = ["id", "reference", "execution_on", "total", "made_by", "made_at"]
        read_only_fields = fields


@extend_schema_view(
    list=extend_schema(description="Payment batches, newest first."),
    retrieve=extend_schema(description="One batch. Its transfers are at `transfers/?batch=`."),
)
class PaymentBatchViewSet(Resource):
    queryset = PaymentBatch.objects.select_related("made_by")
    serializer_class = PaymentBatchSerializer

    @extend_schema(request=PaymentOrderSerializer, responses={201: PaymentBatchSerializer, 204: None})
    def create(self, request: Request) -> Response:
        """Pay exactly these balances, or none. If all are zero they close by offset, with no batch: 204."""
        order = self.validated(PaymentOrderSerializer)
        batch = make_batch(shown=order["balances"], execution_on=order["execution_on"], by=request.user)
        if batch is None:
            return Response(status=204)
        response = self.answer(batch, status=201)
        response["Location"] = f"{request.path}{batch.pk}/"
        return response

    @extend_schema(responses=BalanceSerializer(many=True), filters=False)
    @action(detail=False, parameters=["page", "page_size"])
    def payable(self, request: Request) -> Response:
        """Each declaration's approved and unpaid settlements, netted, with what holds them back."""
        ids = self.paginate_queryset(unpaid_declarations())
        page = sorted(balances(ids, trust_revisions=True), key=lambda balance: balance.declaration.pk)
        return self.get_paginated_response(BalanceSerializer(page, many=True).data)

    @answers_file("application/xml")
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        """The SEPA file for the bank. For managers and auditors."""
        batch = self.get_object()
        return FileResponse(
            batch_file(batch=batch, by=request.user),
            as_attachment=True,
            filename=f"{batch.reference}.xml",
            content_type="application/xml",
        )


class TransferSerializer(ModelSerializer):
    settlements = serializers.SerializerMethodField()

    class Meta:
        model = Transfer
        fields = [
            *("id", "batch", "declaration", "settlements", "amount", "payee_name", "iban"),
            *("end_to_end_id", "state", "made_at", "return_reason"),
        ]
        read_only_fields = fields

    def get_settlements(self, transfer: Transfer) -> list[int]:
        return sorted(payment.settlement_id for payment in transfer.payments.all())


class TransferReturnSerializer(Serializer):
    reason = serializers.CharField()


@extend_schema_view(
    list=extend_schema(description="Money sent (+), recovered (-) or offset (0), newest first."),
    retrieve=extend_schema(description="One transfer."),
)
class TransferViewSet(Resource):
    queryset = Transfer.objects.prefetch_related("payments")
    serializer_class = TransferSerializer
    filterset_fields = ["batch", "declaration", "state", "end_to_end_id"]

    def lock(self, record: Transfer) -> None:
        lock_declarations([record.declaration_id])

    @extend_schema(request=TransferReturnSerializer)
    @action(detail=True, methods=["post"], requires=[RETURN], url_path="return")
    def mark_returned(self, request: Request, pk: str) -> Response:
        """Record that the bank returned it. Its settlements are payable again."""
        transfer, body = self.locked_object(), self.validated(TransferReturnSerializer)
        return self.answer(return_transfer(transfer=transfer, **body, by=request.user))

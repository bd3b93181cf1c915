from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.api.downloads import answers_file
from claims.models import PaymentBatch
from claims.payments.balances import Balance, balances, debts, unpaid_declarations
from claims.payments.manual_holds import hold_payments, release_payments
from claims.payments.refunds import refunds, refunds_due
from claims.payments.returns import PAY, cancel_batch, restore_batch
from claims.payments.transfers import batch_file, make_batch
from common.api.serializers import (
    DayField,
    ExactField,
    IdField,
    ModelSerializer,
    ReasonSerializer,
    Serializer,
    WholeField,
)
from common.api.views import Resource
from policies.models import Declaration
from policies.services.bank_files import batch_warnings


class BalanceSerializer(Serializer):
    declaration = serializers.IntegerField(source="declaration.pk")
    policy = serializers.CharField(source="declaration.number")
    holder = serializers.IntegerField(
        source="holder.pk", help_text="It may be a former holder of the policy."
    )
    settlements = serializers.SerializerMethodField()
    advances = serializers.SerializerMethodField()
    amount = ExactField(help_text="Negative, the holder owes it.")
    payee_name = serializers.CharField(source="payee.name")
    iban = serializers.CharField(source="payee.iban", allow_blank=True)
    due_on = DayField(allow_null=True)
    holds = serializers.ListField(child=serializers.CharField())
    goes_in_a_batch = serializers.BooleanField()
    seal = serializers.CharField(help_text="It changes with the settlements, the amount or the payee.")

    def get_settlements(self, balance: Balance) -> list[int]:
        return [settlement.pk for settlement in balance.settlements]

    def get_advances(self, balance: Balance) -> list[int]:
        return [advance.pk for advance in balance.advances]


class RefundSerializer(Serializer):
    charge = serializers.IntegerField(source="charge.pk")
    declaration = serializers.IntegerField(source="declaration.pk")
    policy = serializers.CharField(source="declaration.number")
    amount = ExactField()
    payee_name = serializers.CharField(source="payee.name")
    iban = serializers.CharField(source="payee.iban", allow_blank=True)
    holds = serializers.ListField(child=serializers.CharField())
    goes_in_a_batch = serializers.BooleanField()
    seal = serializers.CharField()


class SealedRefundSerializer(Serializer):
    charge = WholeField(min_value=1)
    seal = serializers.CharField()


class SealedBalanceSerializer(Serializer):
    declaration = WholeField(min_value=1)
    seal = serializers.CharField()


class PaymentOrderSerializer(Serializer):
    execution_on = DayField()
    balances = SealedBalanceSerializer(many=True)
    refunds = SealedRefundSerializer(many=True, required=False)

    def validate_refunds(self, listed: list[dict[str, Any]]) -> dict[int, str]:
        return {refund["charge"]: refund["seal"] for refund in listed}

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
        fields = ["id", "reference", "execution_on", "total", "made_by", "made_at", "state", "cancel_reason"]
        read_only_fields = fields


class NewBatchSerializer(PaymentBatchSerializer):
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="Such as a date that was moved."
    )

    class Meta(PaymentBatchSerializer.Meta):
        fields = [*PaymentBatchSerializer.Meta.fields, "warnings"]


class PolicyHoldSerializer(ReasonSerializer):
    declaration = IdField(queryset=Declaration.objects.all())


@extend_schema_view(
    list=extend_schema(description="Payment batches, newest first."),
    retrieve=extend_schema(description="One batch. Its transfers are at `transfers/?batch=`."),
)
class PaymentBatchViewSet(Resource):
    queryset = PaymentBatch.objects.select_related("made_by")
    serializer_class = PaymentBatchSerializer
    filterset_fields = ["state"]

    @extend_schema(request=PaymentOrderSerializer, responses={201: NewBatchSerializer, 204: None})
    def create(self, request: Request) -> Response:
        """Pay exactly these balances, or none. If all are zero they close by offset, with no batch: 204."""
        order = self.validated(PaymentOrderSerializer)
        batch = make_batch(
            shown=order["balances"],
            shown_refunds=order.get("refunds"),
            execution_on=order["execution_on"],
            by=request.user,
        )
        if batch is None:
            return Response(status=204)
        response = self.answer(batch, status=201)
        response.data["warnings"] = batch_warnings(order["execution_on"], batch.execution_on)
        response["Location"] = f"{request.path}{batch.pk}/"
        return response

    @extend_schema(responses=BalanceSerializer(many=True), filters=False)
    @action(detail=False, parameters=["page", "page_size"])
    def payable(self, request: Request) -> Response:
        """Each declaration's approved and unpaid settlements, netted, with what holds them back."""
        ids = self.paginate_queryset(unpaid_declarations())
        page = sorted(balances(ids, trust_revisions=True), key=lambda balance: balance.declaration.pk)
        return self.get_paginated_response(BalanceSerializer(page, many=True).data)

    @extend_schema(responses=BalanceSerializer(many=True), filters=False)
    @action(detail=False, parameters=["page", "page_size"])
    def recoverable(self, request: Request) -> Response:
        """Only the balances that holders owe."""
        return self.get_paginated_response(BalanceSerializer(self.paginate_queryset(debts()), many=True).data)

    @extend_schema(responses=RefundSerializer(many=True), filters=False)
    @action(detail=False, parameters=["page", "page_size"])
    def refundable(self, request: Request) -> Response:
        """The premium to give back, with what holds it."""
        ids = self.paginate_queryset(refunds_due().values_list("pk", flat=True))
        return self.get_paginated_response(RefundSerializer(refunds(ids), many=True).data)

    @extend_schema(request=PolicyHoldSerializer, responses={204: None})
    @action(detail=False, methods=["post"], requires=[PAY])
    def hold(self, request: Request) -> Response:
        """Keep a policy's indemnities and refunds out of every batch."""
        hold_payments(**self.validated(PolicyHoldSerializer), by=request.user)
        return Response(status=204)

    @extend_schema(request=PolicyHoldSerializer, responses={204: None})
    @action(detail=False, methods=["post"], requires=[PAY])
    def release(self, request: Request) -> Response:
        """Lift a policy's holds."""
        release_payments(**self.validated(PolicyHoldSerializer), by=request.user)
        return Response(status=204)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[PAY])
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancel a batch that was never sent, or was refused whole. What it paid is due again."""
        return self.step(cancel_batch, "batch")

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[PAY])
    def restore(self, request: Request, pk: str) -> Response:
        """Record that the bank did pay a cancelled batch. Whoever was paid twice owes it."""
        return self.step(restore_batch, "batch")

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

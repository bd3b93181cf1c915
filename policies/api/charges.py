"""Charges: their return, their non-payment, and the way back from each."""

from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.serializers import DayField, ModelSerializer, ReasonSerializer
from common.api.views import Resource
from common.bank_reasons import reason_choices
from policies.api.premiums import ChargeSerializer
from policies.models import Charge, Debit
from policies.services import reversals
from policies.services.collection import RECORD, record_return, record_unpaid
from policies.services.locks import locked_declaration


class DebitSerializer(ModelSerializer):
    class Meta:
        model = Debit
        fields = ["batch", "amount", "iban", "end_to_end_id", "state", "returned_on", "return_code"]


class ChargeDetailSerializer(ChargeSerializer):
    declaration = serializers.IntegerField(source="receipt.declaration_id")
    debits = DebitSerializer(many=True)

    class Meta(ChargeSerializer.Meta):
        fields = [*ChargeSerializer.Meta.fields, "declaration", "bank_reference", "debits"]


class DebitReturnSerializer(ReasonSerializer):
    code = serializers.ChoiceField(reason_choices(), required=False, help_text="The bank's reason code.")
    returned_on = DayField(required=False, help_text="By default, today.")


@extend_schema_view(
    list=extend_schema(description="Receipts up for collection, instalment by instalment."),
    retrieve=extend_schema(description="One charge, with its debits."),
)
class ChargeViewSet(Resource):
    queryset = (
        Charge.objects.select_related("receipt")
        .defer("receipt__quote", "receipt__particulars")
        .prefetch_related("debits")
    )
    serializer_class = ChargeDetailSerializer
    filterset_fields = ["state", "method", "receipt__declaration", "debit__batch"]

    def lock(self, record: Charge) -> None:
        locked_declaration(record.receipt.declaration_id)

    @extend_schema(request=DebitReturnSerializer)
    @action(detail=True, methods=["post"], url_path="return", url_name="return", requires=[RECORD])
    def record_return(self, request: Request, pk: str) -> Response:
        """Record that the bank returned its debit. A returned premium voids its policy."""
        return self.step(record_return, "charge", DebitReturnSerializer)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[RECORD])
    def unpaid(self, request: Request, pk: str) -> Response:
        """Give it up as unpaid. An unpaid premium voids its policy."""
        return self.step(record_unpaid, "charge")

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="undo-return", requires=[RECORD])
    def undo_return(self, request: Request, pk: str) -> Response:
        """Count its debit as collected again, and restore all that the return dropped."""
        return self.step(reversals.undo_debit_return, "charge")

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="undo-unpaid", requires=[RECORD])
    def undo_unpaid(self, request: Request, pk: str) -> Response:
        """Make it due again, and restore all that fell with it."""
        return self.step(reversals.undo_unpaid, "charge")

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="undo-payment", requires=[RECORD])
    def undo_payment(self, request: Request, pk: str) -> Response:
        """Undo a payment recorded outside any batch. What it put in force may wait for it again."""
        return self.step(reversals.undo_payment, "charge")

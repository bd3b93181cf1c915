from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.models import Transfer
from claims.payments.recoveries import RECOVER, WRITE_OFF, cancel_recovery, record_recovery, write_off
from claims.payments.returns import RETURN, return_transfer, undo_return
from common.api.serializers import (
    DayField,
    ExactField,
    IdField,
    ModelSerializer,
    ReasonSerializer,
    Serializer,
)
from common.api.views import Resource
from common.bank_reasons import REASONS
from policies.models import Declaration
from policies.services.locks import lock_declarations


class TransferSerializer(ModelSerializer):
    settlements = serializers.SerializerMethodField()

    class Meta:
        model = Transfer
        fields = [
            *("id", "batch", "declaration", "settlements", "amount", "payee_name", "iban"),
            *("end_to_end_id", "state", "made_at", "return_reason"),
            *(
                "holder",
                "charge",
                "is_write_off",
                "moved_on",
                "returned_on",
                "return_code",
                "bank_reference",
                "reason",
            ),
        ]
        read_only_fields = fields

    def get_settlements(self, transfer: Transfer) -> list[int]:
        return sorted(payment.settlement_id for payment in transfer.payments.all())


class TransferReturnSerializer(ReasonSerializer):
    code = serializers.ChoiceField(
        list(REASONS), required=False, help_text="AC01, AC04 and AC06 hold the account."
    )
    returned_on = DayField(required=False, help_text="By default, today.")


class _DebtSerializer(Serializer):
    declaration = IdField(queryset=Declaration.objects.all())
    seal = serializers.CharField(help_text="That of a negative balance.")
    amount = ExactField(required=False, help_text="Without its sign. By default, all of it.")


class RecoverySerializer(_DebtSerializer):
    received_on = DayField(required=False, help_text="By default, today.")
    bank_reference = serializers.CharField(required=False)


class WriteOffSerializer(_DebtSerializer, ReasonSerializer):
    pass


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
        return self.step(return_transfer, "transfer", TransferReturnSerializer)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[RETURN], url_path="undo-return")
    def undo_return(self, request: Request, pk: str) -> Response:
        """Take back a return recorded by mistake. If it was reissued meanwhile, the holder owes that."""
        return self.step(undo_return, "transfer")

    @extend_schema(request=RecoverySerializer, responses={201: TransferSerializer})
    @action(detail=False, methods=["post"], requires=[RECOVER])
    def recover(self, request: Request) -> Response:
        """Record that a holder has paid back all or part of a negative balance."""
        return self.answer(record_recovery(**self.validated(RecoverySerializer), by=request.user), status=201)

    @extend_schema(request=WriteOffSerializer, responses={201: TransferSerializer})
    @action(detail=False, methods=["post"], requires=[WRITE_OFF], url_path="write-off")
    def write_off(self, request: Request) -> Response:
        """Give up all or part of a negative balance, within the manager's approval limit."""
        return self.answer(write_off(**self.validated(WriteOffSerializer), by=request.user), status=201)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[RECOVER])
    def cancel(self, request: Request, pk: str) -> Response:
        """Take back a recovery or a write-off. A transfer is cancelled with its batch."""
        return self.step(cancel_recovery, "transfer")

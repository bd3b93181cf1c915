"""The bodies of a declaration's actions: objections, the quote, issuing and paying."""

from typing import Any

from rest_framework import serializers

from common.api.serializers import DayField, ExactField, IdField, ModelSerializer, Serializer, WholeField
from policies.models import Charge, Receipt
from policies.services.issue import Mandate
from policies.underwriting.instalments import SaecaGuarantee
from tariffs.rulebook.tables.payment import PaymentMethod


class ObjectionSerializer(Serializer):
    message = serializers.CharField()
    clause = serializers.CharField()
    basis = serializers.CharField()
    parcel = WholeField(allow_null=True, help_text="The parcel's number.")
    field = serializers.CharField()
    blocks = serializers.BooleanField()


class QuoteStepSerializer(Serializer):
    rule = serializers.CharField()
    text = serializers.CharField()
    result = serializers.CharField(help_text="As people read it.")
    clause = serializers.CharField()
    basis = serializers.CharField()


class QuoteLineSerializer(Serializer):
    parcel = WholeField(help_text="The parcel's number.")
    installation = WholeField(allow_null=True)
    group = serializers.CharField()
    value = serializers.CharField()
    rate_pct = serializers.CharField()
    commercial = ExactField()
    discount = ExactField()
    net = ExactField()


class QuoteSerializer(Serializer):
    receipt = WholeField(allow_null=True, help_text="Null where the quote is today's, not a receipt's.")
    commercial_premium = ExactField()
    net_premium = ExactField()
    cost = ExactField()
    subsidy = ExactField()
    holder_pays = ExactField()
    unofficial = serializers.ListField(
        child=serializers.CharField(), help_text="Tables whose assumed or illustrative figures it uses."
    )
    lines = QuoteLineSerializer(many=True)
    steps = QuoteStepSerializer(many=True)


class MandateSerializer(Serializer):
    reference = serializers.CharField()
    signed_on = DayField()

    def validate(self, values: dict[str, Any]) -> Mandate:
        return Mandate(**values)


class GuaranteeSerializer(Serializer):
    reference = serializers.CharField(max_length=40)
    amount = ExactField(max_digits=12)
    due_dates = serializers.ListField(child=DayField(), max_length=12)

    def validate(self, values: dict[str, Any]) -> SaecaGuarantee:
        return SaecaGuarantee(values["reference"], values["amount"], tuple(values["due_dates"]))


class IssueSerializer(Serializer):
    method = serializers.ChoiceField(PaymentMethod.choices())
    seen_cost = ExactField(help_text="The quote's `holder_pays`. Nothing is issued if it has changed.")
    mandate = MandateSerializer(required=False)
    guarantee = GuaranteeSerializer(required=False)


class PremiumPaymentSerializer(Serializer):
    charge = IdField(
        queryset=Charge.objects.all(), required=False, help_text="By default, the premium's first."
    )
    amount = ExactField()
    paid_on = DayField()
    bank_reference = serializers.CharField(max_length=35, required=False)


class ChargeSerializer(ModelSerializer):
    reference = serializers.CharField(source="receipt.reference")
    kind = serializers.ChoiceField(Receipt.Kind.choices, source="receipt.kind")

    class Meta:
        model = Charge
        fields = [
            *("id", "receipt", "reference", "kind", "position", "amount", "method", "state"),
            *("due_on", "last_payment_on", "paid_on"),
        ]


class AdjustedSerializer(Serializer):
    parcels = serializers.ListField(child=WholeField(), help_text="The numbers of the parcels that were cut.")

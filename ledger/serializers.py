from functools import cached_property
from typing import Any

from rest_framework import serializers

from common.api.serializers import CleanedSerializer, DayField, ExactField, ModelSerializer, Serializer
from common.parsing.dates import YEARS
from ledger.accounts import accounts_by_role
from ledger.forms import period_fault
from ledger.models import Account, Entry
from ledger.reports.table import EXTENSIONS
from policies.models import Holder


class LedgerAccountSerializer(CleanedSerializer):
    is_assumed = serializers.BooleanField(
        read_only=True, help_text="It still has an unconfirmed default code."
    )

    class Meta:
        model = Account
        fields = ["id", "role", "code", "name", "is_assumed"]


class LedgerEntrySerializer(ModelSerializer):
    debit_code = serializers.SerializerMethodField()
    credit_code = serializers.SerializerMethodField()

    class Meta:
        model = Entry
        fields = [
            *("id", "booked_on", "occurred_on", "kind", "concept", "amount"),
            *("debit", "debit_code", "credit", "credit_code", "declaration", "policy", "holder", "nif"),
            *("receipt", "document", "bank_reference", "reverses", "written_at"),
        ]
        read_only_fields = fields

    @cached_property
    def _accounts(self) -> dict[str, Account]:
        return accounts_by_role()

    def get_debit_code(self, entry: Entry) -> str:
        return self._accounts[entry.debit].code

    def get_credit_code(self, entry: Entry) -> str:
        return self._accounts[entry.credit].code


class StatementLineSerializer(Serializer):
    entry = LedgerEntrySerializer()
    debit = ExactField()
    credit = ExactField()
    balance = ExactField(help_text="Positive, the holder owes it.")


class AccountTotalsSerializer(Serializer):
    account = LedgerAccountSerializer()
    opening = ExactField()
    debit = ExactField()
    credit = ExactField()
    closing = ExactField()


class YearlyPartySerializer(Serializer):
    nif = serializers.CharField(allow_blank=True)
    name = serializers.CharField()
    premiums = ExactField()
    premiums_by_quarter = serializers.ListField(child=ExactField())
    indemnities = ExactField()
    indemnities_by_quarter = serializers.ListField(child=ExactField())
    passes_threshold = serializers.BooleanField(help_text="Either total is over 3,005.06 €.")


class PeriodQuery(Serializer):
    since = DayField(required=False)
    until = DayField(required=False, help_text="It is included.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if fault := period_fault(values.get("since"), values.get("until")):
            raise serializers.ValidationError({"until": fault})
        return values


class ExportQuery(PeriodQuery):
    file = serializers.ChoiceField(EXTENSIONS, default="csv")


class StatementQuery(Serializer):
    holder = serializers.PrimaryKeyRelatedField(
        queryset=Holder.objects.all(), pk_field=serializers.IntegerField(max_value=2**63 - 1)
    )


class YearQuery(Serializer):
    year = serializers.IntegerField(min_value=YEARS[0], max_value=YEARS[-1])

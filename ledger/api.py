from collections.abc import Sequence
from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.views import Resource, Updates
from ledger import serializers
from ledger.models import Account, Entry
from ledger.reports.export import journal_table
from ledger.reports.statement import statement_of
from ledger.reports.trial_balance import trial_balance
from ledger.reports.yearly_list import yearly_list

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_PERIOD, _PAGES = ("since", "until"), ("page", "page_size")


@extend_schema_view(
    list=extend_schema(description="The accounts of the ledger, one for each role."),
    retrieve=extend_schema(description="One account."),
    partial_update=extend_schema(description="Change its code or name, in earlier entries too."),
)
class AccountViewSet(Updates):
    queryset = Account.objects.all()
    serializer_class = serializers.LedgerAccountSerializer


@extend_schema_view(
    list=extend_schema(description="The journal, newest first. An entry never changes."),
    retrieve=extend_schema(description="One entry."),
)
class EntryViewSet(Resource):
    queryset = Entry.objects.all()
    serializer_class = serializers.LedgerEntrySerializer
    filterset_fields = {
        "declaration": ["exact"],
        "holder": ["exact"],
        "kind": ["exact"],
        "booked_on": ["gte", "lte"],
    }

    @extend_schema(
        parameters=[serializers.ExportQuery],
        responses={(200, "text/csv"): OpenApiTypes.BINARY, (200, _XLSX): OpenApiTypes.BINARY},
    )
    @action(detail=False, parameters=[*_PERIOD, "file"])
    def export(self, request: Request) -> HttpResponseBase:
        """The journal as a file, with two lines for each entry."""
        query = self._query(serializers.ExportQuery)
        return journal_table(query.get("since"), query.get("until")).download(query["file"])

    @extend_schema(
        parameters=[serializers.StatementQuery], responses=serializers.StatementLineSerializer(many=True)
    )
    @action(detail=False, parameters=["holder", *_PAGES], filter_backends=[])
    def statement(self, request: Request) -> Response:
        """A holder's entries, oldest first, with the running balance."""
        lines = statement_of(**self._query(serializers.StatementQuery))
        return self._page(lines, serializers.StatementLineSerializer)

    @extend_schema(
        parameters=[serializers.PeriodQuery], responses=serializers.AccountTotalsSerializer(many=True)
    )
    @action(detail=False, parameters=[*_PERIOD, *_PAGES], filter_backends=[], url_path="trial-balance")
    def trial_balance(self, request: Request) -> Response:
        """Each account's debits and credits in a period. A positive balance is a debit."""
        totals = trial_balance(**self._query(serializers.PeriodQuery))
        return self._page(totals, serializers.AccountTotalsSerializer)

    @extend_schema(parameters=[serializers.YearQuery], responses=serializers.YearlyPartySerializer(many=True))
    @action(detail=False, parameters=["year", *_PAGES], filter_backends=[], url_path="yearly-list")
    def yearly_list(self, request: Request) -> Response:
        """A year's premiums received and indemnities paid, by NIF and quarter."""
        return self._page(
            yearly_list(**self._query(serializers.YearQuery)), serializers.YearlyPartySerializer
        )

    def _query(self, serializer_class: Any) -> dict[str, Any]:
        given = {name: value for name, value in self.request.query_params.items() if name not in _PAGES}
        serializer = serializer_class(data=given)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data

    def _page(self, rows: Sequence[Any], serializer_class: Any) -> Response:
        return self.get_paginated_response(serializer_class(self.paginate_queryset(rows), many=True).data)

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.models import AccountConfirmation
from claims.payments.accounts import CONFIRM, awaiting_confirmation, confirm_account
from common.api.serializers import ModelSerializer, Serializer
from common.api.views import Resource
from common.problems import Problem, Refused
from policies.models import Beneficiary, Holder

_PAYEES: dict[str, Any] = {"holder": Holder, "beneficiary": Beneficiary}


class AccountConfirmationSerializer(ModelSerializer):
    class Meta:
        model = AccountConfirmation
        fields = ["id", "holder", "beneficiary", "name", "iban", "confirmed_at"]
        read_only_fields = fields


class UnconfirmedAccountSerializer(Serializer):
    payee_kind = serializers.ChoiceField(list(_PAYEES), source="kind")
    payee = serializers.IntegerField(source="payee.pk")
    name = serializers.CharField(source="payee.name")
    iban = serializers.CharField(source="payee.iban")
    hold = serializers.CharField()


class CheckedAccountSerializer(Serializer):
    payee_kind = serializers.ChoiceField(list(_PAYEES))
    payee = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    iban = serializers.CharField(help_text="The one that was checked with its owner.")


@extend_schema_view(
    list=extend_schema(description="The bank accounts that a second person has confirmed, newest first."),
    retrieve=extend_schema(description="One confirmation."),
)
class AccountConfirmationViewSet(Resource):
    queryset = AccountConfirmation.objects.all()
    serializer_class = AccountConfirmationSerializer

    @extend_schema(responses=UnconfirmedAccountSerializer(many=True), filters=False)
    @action(detail=False, parameters=["page", "page_size"])
    def awaited(self, request: Request) -> Response:
        """The accounts that are new, changed or refused by the bank, and receive nothing meanwhile."""
        page = self.paginate_queryset(awaiting_confirmation())
        return self.get_paginated_response(UnconfirmedAccountSerializer(page, many=True).data)

    @extend_schema(request=CheckedAccountSerializer, responses={201: AccountConfirmationSerializer})
    @action(detail=False, methods=["post"], requires=[CONFIRM])
    def confirm(self, request: Request) -> Response:
        """Confirm one of them. Whoever changed it cannot."""
        checked = self.validated(CheckedAccountSerializer)
        if not (payee := _PAYEES[checked["payee_kind"]].objects.filter(pk=checked["payee"]).first()):
            raise Refused(Problem(_("Esta cuenta no está pendiente de confirmar."), field="payee"))
        return self.answer(confirm_account(payee=payee, iban=checked["iban"], by=request.user), status=201)

from io import BytesIO
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.urls import reverse
from django.utils.text import slugify
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.api.serializers import Serializer
from common.problems import Problem, Refused
from policies.api import premiums
from policies.api.base import PolicyPart, WarnedSerializer
from policies.models import Charge, Declaration, Receipt
from policies.services import collection, yields
from policies.services.documents import declaration_pdf, premium_of
from policies.services.given_values import edit_declaration
from policies.services.issue import issue_declaration
from policies.services.objections import objections_of
from policies.services.renewals import renew_declaration, seedling_notices
from tariffs.models import Plan

_SEES_RECEIPTS = ["policies.view_receipt"]
_UNPAGED: dict[str, Any] = {"pagination_class": None, "filter_backends": []}


class DeclarationSerializer(WarnedSerializer):
    plan = serializers.SlugRelatedField("code", queryset=Plan.objects.all())
    options = serializers.DictField(child=serializers.CharField(), required=False)

    class Meta:
        model = Declaration
        fields = [
            *("id", "number", "state", "holder", "collective", "plan", "renews", "module", "options"),
            *("contracted_on", "in_force_from", "cover_from", "complementary_from", "priority_holder"),
            *("assigned_yield", "bonus_pct", "high_loss_type", "low_loss", "renewal", "warnings"),
        ]
        read_only_fields = ["state", "renews", "in_force_from", "cover_from"]
        extra_kwargs = {"number": {"required": False}}


class DeclarationViewSet(PolicyPart):
    queryset = Declaration.objects.select_related("plan")
    serializer_class = DeclarationSerializer
    filterset_fields = {
        **{name: ["exact"] for name in ("number", "state", "holder", "holder__nif", "collective")},
        **{name: ["exact"] for name in ("plan__code", "module")},
        "cover_from": ["gte", "lte"],
    }

    def edit(self, record: Declaration, values: dict[str, Any]) -> None:
        self.warnings = edit_declaration(declaration=record, values=values, by=self.request.user)

    @extend_schema(responses=premiums.ObjectionSerializer(many=True))
    @action(detail=True, **_UNPAGED)
    def objections(self, request: Request, pk: str) -> Response:
        """What underwriting says against it. A draft is issued only when none of them blocks."""
        declaration = self.get_object()
        found = objections_of(declaration) + (seedling_notices(declaration) if declaration.is_draft else [])
        return Response(premiums.ObjectionSerializer(found, many=True).data)

    @extend_schema(responses=premiums.QuoteSerializer)
    @action(detail=True, requires=_SEES_RECEIPTS)
    def quote(self, request: Request, pk: str) -> Response:
        """The premium of its receipt or, before it has one, today's."""
        premium = premium_of(self.get_object())
        if "quote" not in premium:
            raise Refused(premium.get("problems") or _("Añada alguna parcela para calcular la prima."))
        quote = premium["quote"] | {
            "receipt": premium["receipt"].pk if "receipt" in premium else None,
            "steps": [step for step, _is_total in premium["quote"]["steps"]],
        }
        return Response(premiums.QuoteSerializer(quote).data)

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True, requires=_SEES_RECEIPTS)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        """The declaration with its premium, watermarked while it is a draft."""
        declaration = self.get_object()
        name = f"declaracion-{slugify(declaration.number)}.pdf"
        return FileResponse(BytesIO(declaration_pdf(declaration)), filename=name)

    @extend_schema(responses=premiums.ChargeSerializer(many=True))
    @action(detail=True, requires=["policies.view_charge"], **_UNPAGED)
    def charges(self, request: Request, pk: str) -> Response:
        """What it has put up for collection, instalment by instalment."""
        return Response(premiums.ChargeSerializer(_charges(self.get_object()), many=True).data)

    @extend_schema(request=premiums.IssueSerializer)
    @action(detail=True, methods=["post"], requires=[collection.ISSUE])
    def issue(self, request: Request, pk: str) -> Response:
        """Turn a draft into a policy, with its receipt."""
        declaration = self.locked_object()
        issue_declaration(
            declaration=declaration, by=request.user, **self.validated(premiums.IssueSerializer)
        )
        return self.answer(declaration)

    @extend_schema(request=premiums.PremiumPaymentSerializer)
    @action(detail=True, methods=["post"], url_path="record-payment", requires=[collection.RECORD])
    def record_payment(self, request: Request, pk: str) -> Response:
        """Record a transfer. Paying the premium brings the policy into force."""
        declaration = self.locked_object()
        slip = self.validated(premiums.PremiumPaymentSerializer)
        named = slip.pop("charge", None)
        wanted = {"pk": named.pk} if named else {"receipt__kind": Receipt.Kind.PREMIUM, "position": 1}
        if not (charge := _charges(declaration).filter(**wanted).last()):
            raise Refused(
                Problem(_("La póliza no tiene este cobro, o aún no se ha emitido."), field="charge")
            )
        collection.record_payment(receipt=charge.receipt, position=charge.position, by=request.user, **slip)
        return self.answer(declaration)

    @extend_schema(request=None, responses={201: DeclarationSerializer})
    @action(detail=True, methods=["post"], requires=["policies.add_declaration"])
    def renew(self, request: Request, pk: str) -> Response:
        """Start a draft in the line's next plan, and answer with it."""
        self.validated(Serializer)
        draft = renew_declaration(declaration=self.locked_object(), by=request.user)
        response = self.answer(draft, status=201)
        response["Location"] = reverse("api:declaration-detail", args=[draft.pk])
        return response

    @extend_schema(request=None, responses=premiums.AdjustedSerializer)
    @action(detail=True, methods=["post"], url_path="adjust-yields", requires=[yields.CHANGE])
    def adjust_yields(self, request: Request, pk: str) -> Response:
        """Cut a draft's productions down to their yield limits."""
        self.validated(Serializer)
        return Response({"parcels": yields.adjust_yields(declaration=self.locked_object(), by=request.user)})


def _charges(declaration: Declaration) -> QuerySet[Charge]:
    charges = Charge.objects.filter(receipt__declaration=declaration).select_related("receipt")
    return charges.defer("receipt__quote", "receipt__particulars").order_by("receipt_id", "position")

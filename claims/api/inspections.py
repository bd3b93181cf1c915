from collections import defaultdict
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import FileResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django_filters import CharFilter
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from claims.api.actas import FilingSerializer, acta_as_typed, acta_text
from claims.api.downloads import PDF, answers_file, pdf_response
from claims.api.kept_actas import KeptActaSerializer
from claims.api.photos import PhotoSerializer, PhotoWarningsField
from claims.api.signed_actas import SignedActaResource
from claims.fieldwork import conflicts
from claims.fieldwork.access import actas_visible_to, claims_ever_of
from claims.fieldwork.documents import acta_name, acta_pdf
from claims.fieldwork.kept.reception import receive_acta
from claims.fieldwork.visit import Kind, Visit
from claims.models import Inspection, KeptActa, Photo
from claims.notices.visits import INSPECT
from common.api.errors import Conflict
from common.api.filters import FilterSet, WholeFilter
from common.api.serializers import ModelSerializer
from common.fingerprints import digest_of
from common.problems import Problem, Refused


class InspectionRowSerializer(ModelSerializer):
    author = serializers.CharField(source="author.username", read_only=True)
    photos = PhotoSerializer(many=True, read_only=True)

    class Meta:
        model = Inspection
        fields = [
            *("id", "claim", "kind", "version", "submission", "author", "inspected_on", "received_at"),
            *("signed_at", "outcome", "reasons", "signer_name", "photos"),
        ]
        read_only_fields = fields


class InspectionSerializer(InspectionRowSerializer):
    content = serializers.DictField(read_only=True, help_text="The whole document, as it was signed.")
    photo_warnings = PhotoWarningsField()

    class Meta(InspectionRowSerializer.Meta):
        fields = [*InspectionRowSerializer.Meta.fields, "content", "photo_warnings"]


class InspectionFilter(FilterSet):
    declaration = WholeFilter("claim__declaration")
    author = CharFilter("author__username")

    class Meta:
        model = Inspection
        fields = ["claim", "kind", "outcome"]


@extend_schema_view(
    list=extend_schema(description="Signed actas, newest first. An adjuster gets those of their own claims."),
    retrieve=extend_schema(description="One acta, with its content."),
)
class InspectionViewSet(SignedActaResource):
    queryset = Inspection.objects.select_related("author").prefetch_related(
        Prefetch("photos", Photo.objects.select_related("parcel"))
    )
    filterset_class = InspectionFilter
    parser_classes = [MultiPartParser]

    def required_permissions(self) -> list[str]:
        return [INSPECT] if self.action == "create" else super().required_permissions()

    def get_queryset(self) -> QuerySet[Inspection]:
        visible = super().get_queryset().filter(actas_visible_to(self.request.user))
        return visible.defer("content") if self.action == "list" else visible

    def get_serializer_class(self) -> type:
        return InspectionRowSerializer if self.action == "list" else InspectionSerializer

    def version_of(self, record: Inspection) -> str:
        return digest_of(str(record.submission))

    @extend_schema(
        request=FilingSerializer,
        responses={200: InspectionSerializer, 201: InspectionSerializer, 202: KeptActaSerializer},
    )
    def create(self, request: Request) -> Response:
        """File a signed acta on one's own claim. A known `submission` gives 200 and the acta first stored.

        With `keep_if_refused`, one that cannot be applied gives 202 and is left for the office.
        """
        sent = self.validated(FilingSerializer)
        acta, own = sent["acta"], claims_ever_of(request.user)
        claim = own.filter(pk=acta["claim"]).first()
        is_repeat = Inspection.objects.filter(submission=acta["submission"]).exists()
        if not claim or not (claim.adjuster_id == request.user.pk or acta["keep_if_refused"] or is_repeat):
            raise Refused(Problem(_("No tiene asignado ningún siniestro con este número."), field="claim"))
        try:
            typed, refusal = acta_as_typed(Visit(claim, Kind(acta["kind"])), acta), None
        except Refused as unread:
            typed, refusal = None, unread
        try:
            inspection = receive_acta(
                claim=claim,
                by=request.user,
                submission=acta["submission"],
                text=acta_text(acta, typed),
                signature=sent.get("signature"),
                photos=sent["photos"],
                keep=acta["keep_if_refused"],
                refusal=refusal,
            )
        except conflicts.Conflict as conflict:
            raise Conflict(_by_field(conflict)) from None
        if isinstance(inspection, KeptActa):
            kept = KeptActaSerializer(inspection, context=self.get_serializer_context())
            return Response(
                kept.data, 202, headers={"Location": reverse("api:keptacta-detail", args=[inspection.pk])}
            )
        response = self.answer(inspection, status=200 if is_repeat else 201)
        response["Location"] = f"{request.path}{inspection.pk}/"
        return response

    @answers_file(PDF)
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        """The acta that the grower is handed. It is the same file for good."""
        inspection = self.get_object()
        return pdf_response(acta_pdf(inspection), acta_name(inspection))


def _by_field(refusal: Refused) -> dict[str, Any]:
    messages = defaultdict(list)
    for problem in refusal.problems:
        messages[problem.field].append(problem.message)
    return messages

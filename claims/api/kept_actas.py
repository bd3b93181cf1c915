from dataclasses import asdict
from typing import Any

from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.api.photos import PhotoSerializer, PhotoWarningsField
from claims.api.signed_actas import SignedActaResource
from claims.fieldwork.access import claims_visible_to, kept_visible_to
from claims.fieldwork.kept import resolution
from claims.fieldwork.kept.comparison import comparison_of, stored_digest
from claims.models import KeptActa, Photo
from common.api.filters import FilterSet, WholeFilter
from common.api.serializers import ModelSerializer, ReasonSerializer, Serializer
from common.fingerprints import digest_of
from policies.services.locks import lock_declarations


class KeptActaRowSerializer(ModelSerializer):
    author = serializers.CharField(source="author.username", read_only=True)
    problems = serializers.ListField(
        child=serializers.DictField(), read_only=True, help_text="Why it is kept."
    )

    class Meta:
        model = KeptActa
        fields = [
            *("id", "claim", "submission", "author", "received_at", "state", "problems"),
            *("reason", "resolved_at", "inspection"),
        ]
        read_only_fields = fields


class KeptActaSerializer(KeptActaRowSerializer):
    photos = PhotoSerializer(many=True, read_only=True)
    photo_warnings = PhotoWarningsField()
    unread_files = serializers.ListField(child=serializers.DictField(), read_only=True)
    compared = serializers.SerializerMethodField(help_text="Stands for the stored figures in `comparison`.")
    comparison = serializers.SerializerMethodField(help_text="What was signed, beside what is stored now.")

    class Meta(KeptActaRowSerializer.Meta):
        fields = [
            *KeptActaRowSerializer.Meta.fields,
            *("text", "photos", "photo_warnings", "unread_files", "compared", "comparison"),
        ]
        read_only_fields = fields

    def get_compared(self, kept: KeptActa) -> str:
        return stored_digest(kept)

    def get_comparison(self, kept: KeptActa) -> dict[str, Any] | None:
        sees_claim = claims_visible_to(self.context["request"].user).filter(pk=kept.claim_id).exists()
        return asdict(comparison_of(kept)) if sees_claim else None


class ComparedSerializer(Serializer):
    compared = serializers.CharField(help_text="The kept acta's, unchanged.")


class KeptActaFilter(FilterSet):
    declaration = WholeFilter("claim__declaration")

    class Meta:
        model = KeptActa
        fields = ["claim", "state", "submission"]


@extend_schema_view(
    list=extend_schema(description="Signed actas that could not be applied. An adjuster gets their own."),
    retrieve=extend_schema(description="One of them, whole, and how it differs from what is stored."),
)
class KeptActaViewSet(SignedActaResource):
    queryset = KeptActa.objects.select_related("author", "claim")
    filterset_class = KeptActaFilter

    def get_queryset(self) -> QuerySet[KeptActa]:
        visible = super().get_queryset().filter(kept_visible_to(self.request.user))
        photos = Prefetch("photos", Photo.objects.select_related("parcel", "inspection"))
        return visible.defer("text") if self.action == "list" else visible.prefetch_related(photos)

    def get_serializer_class(self) -> type:
        return KeptActaRowSerializer if self.action == "list" else KeptActaSerializer

    def lock(self, record: KeptActa) -> None:
        lock_declarations([record.claim.declaration_id])

    def version_of(self, record: KeptActa) -> str:
        return digest_of([record.pk, str(record.state), record.reason])

    @extend_schema(request=ComparedSerializer)
    @action(detail=True, methods=["post"], requires=[resolution.RESOLVE])
    def apply(self, request: Request, pk: str) -> Response:
        """Apply it as signed, over a reassignment or changed figures, and then the actas that follow it."""
        return self.step(resolution.apply_as_signed, "kept", ComparedSerializer)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[resolution.RESOLVE], url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        """Leave it unapplied. It no longer stops the policy."""
        return self.step(resolution.set_aside, "kept")

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[resolution.RESOLVE])
    def restore(self, request: Request, pk: str) -> Response:
        """Take back its setting aside."""
        return self.step(resolution.restore, "kept")

"""The bank's files and lines."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from banking import decisions
from banking.candidates import candidates
from banking.decisions import MATCH
from banking.effects import lock_lines
from banking.loads import load_bank_file
from banking.models import BankFile, BankLine
from banking.tallies import LABELS
from common.api.serializers import ExactField, ModelSerializer, ReasonSerializer, Serializer, WholeField
from common.api.views import Resource


class TallySerializer(Serializer):
    outcome = serializers.ChoiceField(list(LABELS))
    account = serializers.CharField(allow_blank=True, help_text="Only of lines that are not the insurer's.")
    count = WholeField()
    total = ExactField(max_digits=None, help_text="Of their amounts without sign.")


class BankFileSerializer(ModelSerializer):
    id = WholeField(read_only=True, allow_null=True, help_text="Null after a dry run.")
    tally = TallySerializer(many=True, read_only=True)

    class Meta:
        model = BankFile
        fields = read_only_fields = ["id", "name", "loaded_at", "tally"]


class BankUploadSerializer(Serializer):
    file = serializers.FileField(help_text="pain.002, camt.053, camt.054, Norma 43, or a ZIP of them.")
    dry_run = serializers.BooleanField(default=False, help_text="Answer 200, and store nothing.")


class BankLineSerializer(ModelSerializer):
    codes = serializers.ListField(child=serializers.CharField(), read_only=True)
    explanation = serializers.CharField(read_only=True, allow_blank=True)

    class Meta:
        model = BankLine
        fields = read_only_fields = [
            *("id", "file", "kind", "day", "amount", "charges", "end_to_end_id", "codes", "party", "text"),
            *("bank_reference", "state", "effect", "note", "explanation", "reason", "decided_at"),
            *("charge", "transfer", "debit", "payment_batch", "debit_batch"),
        ]


class BankTargetSerializer(Serializer):
    target = serializers.CharField(help_text="That of a candidate, such as `charge:12`.")


class BankCandidateSerializer(BankTargetSerializer):
    label = serializers.CharField()
    amount = ExactField()
    outcome = serializers.CharField()


class BankSelectionSerializer(ReasonSerializer):
    ids = serializers.ListField(child=WholeField(), allow_empty=False)


class BankCountSerializer(Serializer):
    count = WholeField(help_text="Of the lines that have left the list.")


@extend_schema_view(
    list=extend_schema(description="The bank's files that have been loaded, newest first."),
    retrieve=extend_schema(description="What one load did."),
)
class BankFileViewSet(Resource):
    queryset = BankFile.objects.all()
    serializer_class = BankFileSerializer
    parser_classes = [MultiPartParser]

    @extend_schema(request=BankUploadSerializer, responses={200: BankFileSerializer, 201: BankFileSerializer})
    def create(self, request: Request) -> Response:
        """Load a file. Lines that need a permission that the user lacks wait in the list."""
        sent = self.validated(BankUploadSerializer)
        file, dry_run = sent["file"], sent["dry_run"]
        load = load_bank_file(content=file.read(), name=file.name, by=request.user, dry_run=dry_run)
        if dry_run:
            return Response(self.get_serializer(load.file).data | {"id": None})
        response = self.answer(load.file, status=201)
        response["Location"] = f"{request.path}{load.file.pk}/"
        return response


@extend_schema_view(
    list=extend_schema(description="Movements and statuses, newest first."),
    retrieve=extend_schema(description="One line."),
)
class BankLineViewSet(Resource):
    queryset = BankLine.objects.all()
    serializer_class = BankLineSerializer
    filterset_fields = ["state", "kind", "file"]

    def lock(self, record: Any) -> None:
        lock_lines()

    @extend_schema(
        parameters=[OpenApiParameter("reference", description="A policy, receipt, batch or end-to-end id.")],
        responses=BankCandidateSerializer(many=True),
        filters=False,
    )
    @action(detail=True, parameters=["reference"], pagination_class=None)
    def candidates(self, request: Request, pk: str) -> Response:
        """What the line may be matched to."""
        found = candidates(self.get_object(), request.query_params.get("reference", ""))
        return Response(BankCandidateSerializer(found, many=True).data)

    @extend_schema(request=BankTargetSerializer)
    @action(detail=True, methods=["post"], requires=[MATCH])
    def match(self, request: Request, pk: str) -> Response:
        """Match it to a candidate. This also needs the permission for doing the same by hand."""
        return self.step(decisions.match_line, "line", BankTargetSerializer)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[MATCH], url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        """Take it off the list, recording nothing. An alarm's holds are lifted."""
        return self.step(decisions.set_aside, "line")

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[MATCH])
    def unmatch(self, request: Request, pk: str) -> Response:
        """Undo its effect, and put it back on the list."""
        return self.step(decisions.unmatch_line, "line")

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], requires=[MATCH])
    def resolve(self, request: Request, pk: str) -> Response:
        """Take an alarm's batch or order as executed, and lift its holds."""
        return self.step(decisions.resolve_alarm, "line")

    @extend_schema(request=BankSelectionSerializer, responses=BankCountSerializer)
    @action(detail=False, methods=["post"], requires=[MATCH], url_path="bulk-set-aside")
    def bulk_set_aside(self, request: Request) -> Response:
        """Set aside all of these unmatched lines, or none."""
        return Response(
            {"count": decisions.set_aside_all(**self.validated(BankSelectionSerializer), by=request.user)}
        )

    @extend_schema(request=None, responses=BankCountSerializer)
    @action(detail=False, methods=["post"], requires=[MATCH])
    def retry(self, request: Request) -> Response:
        """Look again, with this user's permissions, into the unmatched lines that nobody has decided on."""
        return Response({"count": decisions.retry_lines(by=request.user)})

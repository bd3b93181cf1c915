from django.db.models import Q, Sum
from django_filters import CharFilter, ChoiceFilter
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.models import SeasonRun
from claims.settlements.season import SeasonJob, start_season_run
from common.api.errors import Conflict
from common.api.filters import FilterSet
from common.api.schema import ProblemSerializer
from common.api.serializers import Serializer
from common.api.views import Resource
from common.fingerprints import digest_of
from common.jobs.runner import AlreadyRunning, resume_job
from common.models import Job
from tariffs.models import Plan

_BY_ID = [OpenApiParameter("id", int, "path")]


class SeasonStartSerializer(Serializer):
    plan = serializers.SlugRelatedField(
        "code", queryset=Plan.objects.all(), allow_null=True, default=None, help_text="With none, every plan."
    )


class SeasonRunSerializer(Serializer):
    id = serializers.IntegerField(source="pk")
    plan = serializers.CharField(source="plan.code", allow_null=True)
    state = serializers.ChoiceField(Job.State.choices, source="job.state")
    done = serializers.IntegerField(help_text="Declarations read so far.")
    total = serializers.IntegerField(help_text="Declarations to read.")
    result = serializers.DictField(source="job.result", help_text="Counts and the total net, once done.")
    problems = ProblemSerializer(source="job.problems", many=True, help_text="Why it stopped.")
    started_by = serializers.CharField(source="job.started_by.username", allow_null=True)
    started_at = serializers.DateTimeField(source="job.started_at")
    finished_at = serializers.DateTimeField(source="job.finished_at", allow_null=True)


class RunFailureSerializer(Serializer):
    declaration = serializers.IntegerField(source="declaration_id")
    policy = serializers.CharField(source="declaration.number")
    reason = serializers.CharField()


class SeasonRunFilter(FilterSet):
    plan = CharFilter("plan__code")
    state = ChoiceFilter("job__state", choices=Job.State.choices)

    class Meta:
        model = SeasonRun
        fields: list[str] = []


@extend_schema_view(
    list=extend_schema(description="Season runs, newest first."),
    retrieve=extend_schema(description="One run and its progress.", parameters=_BY_ID),
)
class SeasonRunViewSet(Resource):
    queryset = (
        SeasonRun.objects.select_related("plan", "job__started_by")
        .annotate(
            done=Sum("job__chunks__size", filter=Q(job__chunks__done_at__isnull=False), default=0),
            total=Sum("job__chunks__size", default=0),
        )
        .order_by("-job_id")
    )
    serializer_class = SeasonRunSerializer
    filterset_class = SeasonRunFilter

    def lock(self, record: SeasonRun) -> None:
        super().lock(record.job)

    def version_of(self, record: SeasonRun) -> str:
        return digest_of([record.pk, str(record.job.state), record.job.progress()])

    @extend_schema(request=SeasonStartSerializer, responses={201: SeasonRunSerializer})
    def create(self, request: Request) -> Response:
        """Start settling, in the background, every declaration that has changed. One run goes at a time."""
        try:
            run = start_season_run(**self.validated(SeasonStartSerializer), by=request.user)
        except AlreadyRunning as running:
            raise Conflict(str(running)) from None
        response = self.answer(run, status=201)
        response["Location"] = f"{request.path}{run.pk}/"
        return response

    @extend_schema(responses=RunFailureSerializer(many=True), filters=False, parameters=_BY_ID)
    @action(detail=True, parameters=["page", "page_size"])
    def failures(self, request: Request, pk: str) -> Response:
        """The declarations that the run could not settle, and why."""
        page = self.paginate_queryset(self.get_object().failures.select_related("declaration"))
        return self.get_paginated_response(RunFailureSerializer(page, many=True).data)

    @extend_schema(request=None, parameters=_BY_ID)
    @action(detail=True, methods=["post"], requires=[SeasonJob.permission])
    def resume(self, request: Request, pk: str) -> Response:
        """Queue again what an interrupted run left undone."""
        self.validated(Serializer)
        try:
            resume_job(self.locked_object().job)
        except AlreadyRunning as running:
            raise Conflict(str(running)) from None
        return self.answer(self.get_object())

from typing import Any

from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.mending.stage_dates import StageDate, check_stage_date, reach_of
from claims.mending.stage_jobs import (
    GIVE_DATES,
    StageDateJob,
    UndoStageDateJob,
    start_stage_date,
    start_undoing,
)
from common.api.schema import ProblemSerializer
from common.api.serializers import Serializer
from common.api.views import Endpoint
from common.jobs.runner import resume_job
from common.models import Job
from common.problems import Problem, Refused
from parcels.comarcas import ComarcaNames, number_or_name
from tariffs.models import Plan
from tariffs.rulebook.vocabulary import GrowthStage


class StageDateSerializer(Serializer):
    plan = serializers.SlugRelatedField("code", queryset=Plan.objects.all())
    crop = serializers.CharField(max_length=40)
    province = serializers.IntegerField(min_value=1, max_value=99)
    comarca = serializers.CharField(max_length=100, help_text="Its name, or its number.")
    stage = serializers.ChoiceField(GrowthStage.choices())
    day = serializers.DateField()


class SkippedParcelSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    policy = serializers.CharField()
    parcel = serializers.IntegerField(help_text="Its number in the policy.")
    reason = serializers.CharField()


class StageOutcomeSerializer(serializers.Serializer):
    parcels = serializers.IntegerField()
    policies = serializers.IntegerField()
    skipped = SkippedParcelSerializer(many=True)


class StageReachSerializer(StageOutcomeSerializer):
    dated = serializers.IntegerField(help_text="Parcels that have a date already, and keep it.")
    warning = serializers.CharField(allow_blank=True, help_text="Filled if the plan makes the date unlikely.")


class StageJobSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    state = serializers.ChoiceField(Job.State.choices)
    undoes = serializers.IntegerField(allow_null=True)
    done = serializers.IntegerField(help_text="Policies read so far.")
    total = serializers.IntegerField()
    warning = serializers.CharField(allow_blank=True)
    result = StageOutcomeSerializer(allow_null=True, help_text="Once done.")
    problems = ProblemSerializer(many=True, help_text="Why it stopped.")


class StageDateViewSet(Endpoint):
    queryset = Job.objects.filter(kind__in=[StageDateJob.name, UndoStageDateJob.name])
    serializer_class = StageJobSerializer

    def required_permissions(self) -> list[str]:
        return [GIVE_DATES]

    @extend_schema(request=StageDateSerializer, responses=StageReachSerializer)
    @action(detail=False, methods=["post"], stores=False)
    def preview(self, request: Request) -> Response:
        """How many parcels and policies a stage date would reach. Nothing is stored."""
        given = self._given()
        warning, reach = check_stage_date(given), reach_of(given)
        counts = {"parcels": len(reach.blank), "policies": len(reach.policies), "warning": warning}
        return Response(StageReachSerializer(reach._asdict() | counts).data)

    @extend_schema(request=StageDateSerializer, responses={201: StageJobSerializer})
    def create(self, request: Request) -> Response:
        """Give the date, in the background, to the damaged parcels of a crop and comarca that lack it."""
        return self._started(start_stage_date(given=self._given(), by=request.user))

    def retrieve(self, request: Request, pk: str) -> Response:
        """The job's progress and, once done, what it changed and skipped."""
        return Response(_described(self.get_object()))

    @extend_schema(request=None, responses={201: StageJobSerializer})
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Start a job that blanks the dates which this one gave and nobody has changed since."""
        self.validated(Serializer)
        return self._started(start_undoing(job=self.get_object(), by=request.user))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def resume(self, request: Request, pk: str) -> Response:
        """Queue again what an interrupted job left undone."""
        self.validated(Serializer)
        resume_job(self.get_object())
        return Response(_described(self.get_object()))

    def _given(self) -> StageDate:
        sent = self.validated(StageDateSerializer)
        try:
            if isinstance(comarca := number_or_name(sent["comarca"]), str):
                comarca = ComarcaNames().number(sent["province"], comarca)
        except Refused as refusal:
            raise Refused(Problem(str(refusal), field="comarca")) from None
        return StageDate(**sent | {"comarca": comarca, "stage": GrowthStage(sent["stage"])})

    def _started(self, job: Job) -> Response:
        location = reverse("api:stagedate-detail", args=[job.pk])
        return Response(_described(job), status=201, headers={"Location": location})


def _described(job: Job) -> Any:
    data = {"id": job.pk, "state": job.state, "result": job.result or None, "problems": job.problems}
    data |= {"undoes": job.params.get("undoes"), "warning": job.params["warning"]}
    return StageJobSerializer(data | job.progress()).data

from typing import Any

from django.db.models import Prefetch, QuerySet
from django_filters import CharFilter
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from claims.api import disputes, notices
from claims.api.access import ThroughClaims
from claims.api.visits import VisitSerializer, visit_described
from claims.fieldwork.access import visible_to
from claims.fieldwork.disputes import MANAGE_DISPUTES, close_dispute, open_dispute, record_step
from claims.fieldwork.visit import Kind, Visit
from claims.mending.repeated_claims import discard_claim
from claims.models import Claim
from claims.models.disputes import STEPS
from claims.notices.moves import amend_notice, register_notice, reopen_claim, withdraw_claim
from claims.notices.timeline import timeline_of
from claims.notices.visits import ASSIGN, INSPECT, announce_visit, assign_adjuster, overdue
from common.api.filters import DayFilter, FilterSet, FlagFilter, WholeFilter
from common.api.views import Updates
from common.fingerprints import digest_of, fingerprint
from policies.models import InsuredParcel
from policies.services.locks import lock_declarations

CHANGE = "claims.change_claim"


class ClaimFilter(FilterSet):
    policy = CharFilter("declaration__number")
    holder = WholeFilter("declaration__holder")
    plan = CharFilter("declaration__plan__code")
    adjuster = CharFilter("adjuster__username")
    occurred_from = DayFilter("occurred_on", "gte")
    occurred_to = DayFilter("occurred_on", "lte")
    is_overdue = FlagFilter(method="by_deadline")

    class Meta:
        model = Claim
        fields = ["declaration", "state", "risk"]

    def by_deadline(self, claims: QuerySet[Claim], name: str, wanted: bool) -> QuerySet[Claim]:
        return claims.filter(overdue()) if wanted else claims.exclude(overdue())


def _move(body: type, permission: str, path: str | None = None) -> Any:
    def decorate(method: Any) -> Any:
        routed = action(detail=True, methods=["post"], requires=[permission], url_path=path)(method)
        return extend_schema(request=body)(routed)

    return decorate


@extend_schema_view(
    list=extend_schema(description="Claims, latest loss first. An adjuster gets only their own."),
    retrieve=extend_schema(description="One claim, with its version as `ETag`."),
    create=extend_schema(
        description="Register a notice. One of the same risk and day adds its parcels to the existing claim.",
        request=notices.NoticeSerializer,
    ),
    partial_update=extend_schema(description="Amend the notice. `parcels` replaces the whole list."),
)
class ClaimViewSet(ThroughClaims, Updates):
    queryset = Claim.objects.select_related("declaration__holder", "adjuster").prefetch_related(
        Prefetch("parcels", InsuredParcel.objects.only("number"))
    )
    serializer_class = notices.ClaimSerializer
    filterset_class = ClaimFilter

    def get_queryset(self) -> QuerySet[Claim]:
        return super().get_queryset().filter(visible_to(self.request.user))

    def lock(self, record: Claim) -> None:
        lock_declarations([record.declaration_id])

    def version_of(self, record: Claim) -> str:
        parcels = InsuredParcel.objects.filter(claims=record).values_list("pk", flat=True)
        return digest_of([fingerprint(record), sorted(parcels)])

    def create(self, request: Request) -> Response:
        notice = self.validated(notices.NoticeSerializer)
        notice["parcels"] = notices.parcels_numbered(notice["declaration"], notice["parcels"])
        claim = register_notice(**notice, by=request.user)
        response = self.answer(claim, status=201)
        response["Location"] = f"{request.path}{claim.pk}/"
        return response

    def perform_update(self, serializer: Any) -> None:
        claim, changes = serializer.instance, dict(serializer.validated_data)
        parcels = list(InsuredParcel.objects.filter(claims=claim))
        if "parcels" in changes:
            parcels = notices.parcels_numbered(claim.declaration, changes.pop("parcels"))
        facts = {name: getattr(claim, name) for name in notices.NOTICE_FACTS} | changes
        amend_notice(claim=claim, parcels=parcels, **facts, by=self.request.user)

    @_move(notices.AssignmentSerializer, ASSIGN)
    def assign(self, request: Request, pk: str) -> Response:
        """Give the claim an adjuster, or another one."""
        claim = self.locked_object()
        assign_adjuster(claims=[claim], **self.validated(notices.AssignmentSerializer), by=request.user)
        return self.answer(claim)

    @_move(notices.AnnouncementSerializer, ASSIGN, "announce-visit")
    def announce_visit(self, request: Request, pk: str) -> Response:
        """Record that the grower has just been told of a visit."""
        return self._moved(announce_visit, notices.AnnouncementSerializer)

    @_move(notices.ClaimReasonSerializer, CHANGE)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Withdraw a claim that has no appraised damage."""
        return self._moved(withdraw_claim, notices.ClaimReasonSerializer)

    @_move(notices.ClaimReasonSerializer, CHANGE)
    def discard(self, request: Request, pk: str) -> Response:
        """Withdraw a repeated claim with all its damages, unless it has a signed acta or is in dispute."""
        return self._moved(discard_claim, notices.ClaimReasonSerializer)

    @_move(notices.ClaimReasonSerializer, CHANGE)
    def reopen(self, request: Request, pk: str) -> Response:
        """Send an appraised claim back to be appraised again."""
        return self._moved(reopen_claim, notices.ClaimReasonSerializer)

    @_move(disputes.DisputeOpeningSerializer, MANAGE_DISPUTES, "open-dispute")
    def open_dispute(self, request: Request, pk: str) -> Response:
        """Open a contradictory appraisal. Approval waits until it is closed."""
        return self._moved(open_dispute, disputes.DisputeOpeningSerializer)

    @_move(disputes.DisputeStepSerializer, MANAGE_DISPUTES, "dispute-step")
    def dispute_step(self, request: Request, pk: str) -> Response:
        """Record the open dispute's next step, or correct an earlier one."""
        claim, experts = self.locked_object(), self.validated(disputes.DisputeStepSerializer)
        step, on = STEPS[experts.pop("step")], experts.pop("on")
        record_step(claim=claim, step=step, on=on, experts=experts, by=request.user)
        return self.answer(claim)

    @_move(disputes.DisputeClosingSerializer, MANAGE_DISPUTES, "close-dispute")
    def close_dispute(self, request: Request, pk: str) -> Response:
        """Close the dispute with the figures as they stand. New figures take a contradictory acta."""
        return self._moved(close_dispute, disputes.DisputeClosingSerializer)

    @extend_schema(responses=notices.TimelineEntrySerializer(many=True), filters=False)
    @action(detail=True, requires=["claims.view_claim"], pagination_class=None)
    def timeline(self, request: Request, pk: str) -> Response:
        """Who did what to the claim and its settlements, oldest first."""
        return Response(notices.TimelineEntrySerializer(timeline_of(self.get_object()), many=True).data)

    @extend_schema(
        responses=VisitSerializer, parameters=[OpenApiParameter("kind", str, "path", enum=Kind.values)]
    )
    @action(detail=True, requires=[INSPECT], url_path=f"visits/(?P<kind>{'|'.join(Kind.values)})")
    def visit(self, request: Request, pk: str, kind: str) -> Response:
        """For the claim's adjuster: what an acta of this kind may hold, and the `seen` to file it with."""
        claim = self.get_object()
        if claim.adjuster_id != request.user.pk:
            raise PermissionDenied
        return Response(VisitSerializer(visit_described(Visit(claim, Kind(kind)))).data)

    def _moved(self, service: Any, body: type) -> Response:
        claim = self.locked_object()
        service(claim=claim, **self.validated(body), by=self.request.user)
        return self.answer(claim)

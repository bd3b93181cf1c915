from io import BytesIO

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import Count, Prefetch, QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from claims.fieldwork.access import claims_visible_to
from claims.fieldwork.documents import acta_name, acta_pdf
from claims.fieldwork.phone.offline import asset_addresses, keepable, release
from claims.fieldwork.phone.screens import visit_context
from claims.fieldwork.visit import Kind, Visit, open_kinds
from claims.models import Claim, Inspection, Photo
from claims.notices.visits import OPEN, by_urgency
from common.problems import Refused

VISITS_PER_PAGE = 30


def own_claims(request: HttpRequest) -> QuerySet[Claim]:
    if not request.user.has_perm("claims.inspect_claim"):
        return Claim.objects.none()
    return claims_visible_to(request.user).filter(adjuster=request.user.pk)


@never_cache
@login_required
@require_safe
def visits(request: HttpRequest) -> HttpResponse:
    finished = "finished" in request.GET
    claims = (
        own_claims(request)
        .filter(state__in=[Claim.State.APPRAISED] if finished else OPEN)
        .select_related("declaration__holder")
        .prefetch_related(Prefetch("inspections", Inspection.objects.defer("content")))
        .annotate(parcel_count=Count("parcels"))
    )
    ordered = claims.order_by("-pk") if finished else by_urgency(claims)
    page = Paginator(ordered, VISITS_PER_PAGE).get_page(request.GET.get("page"))
    listed = [(claim, open_kinds(claim)) for claim in page]
    context = {"page": page, "visits": listed, "finished": finished, "today": timezone.localdate()}
    return keepable(request, render(request, "field/visits.html", context))


@never_cache
@login_required
@require_safe
def visit(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    claim = get_object_or_404(own_claims(request), pk=pk)
    if kind not in Kind.values:
        raise Http404
    try:
        context = visit_context(Visit(claim, Kind(kind)))
    except Refused as refusal:
        return render(request, "field/refused.html", {"refusal": refusal}, status=409)
    return keepable(request, render(request, "field/visit.html", context), title=context["data"]["title"])


@never_cache
@login_required
@require_safe
def acta(request: HttpRequest, pk: int) -> FileResponse:
    inspection = get_object_or_404(Inspection, pk=pk, claim__in=claims_visible_to(request.user))
    return FileResponse(BytesIO(acta_pdf(inspection)), as_attachment=True, filename=acta_name(inspection))


@never_cache
@login_required
@require_safe
def photo(request: HttpRequest, pk: int) -> FileResponse:
    found = get_object_or_404(Photo, pk=pk, inspection__claim__in=claims_visible_to(request.user))
    return FileResponse(found.image.open("rb"), content_type="image/jpeg")


@never_cache
@require_safe
def worker(request: HttpRequest) -> HttpResponse:
    """Served from here rather than as a static file, because its address sets its scope."""
    context = {"release": release(), "assets": asset_addresses()}
    return render(request, "field/worker.js", context, content_type="text/javascript")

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
from claims.fieldwork.phone.screens import visit_context
from claims.fieldwork.visit import Kind, Visit, open_kinds
from claims.models import Claim, Inspection, Photo
from claims.notices.visits import by_urgency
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
    claims = (
        own_claims(request)
        .exclude(state=Claim.State.WITHDRAWN)
        .select_related("declaration__holder")
        .prefetch_related(Prefetch("inspections", Inspection.objects.defer("content")))
        .annotate(parcel_count=Count("parcels"))
    )
    page = Paginator(by_urgency(claims), VISITS_PER_PAGE).get_page(request.GET.get("page"))
    listed = [(claim, open_kinds(claim)) for claim in page]
    return render(
        request, "field/visits.html", {"page": page, "visits": listed, "today": timezone.localdate()}
    )


@never_cache
@login_required
@require_safe
def visit(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    claim = get_object_or_404(own_claims(request), pk=pk)
    if kind not in Kind.values:
        raise Http404
    try:
        return render(request, "field/visit.html", visit_context(Visit(claim, Kind(kind))))
    except Refused as refusal:
        return render(request, "field/refused.html", {"refusal": refusal}, status=409)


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
    return render(request, "field/worker.js", content_type="text/javascript")

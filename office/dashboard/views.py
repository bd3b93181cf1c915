import io
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import OuterRef, Prefetch, Q, Subquery, Sum
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext as _

from claims.models import Settlement
from claims.models.settlements import BULKY_FIELDS
from claims.settlements.backlog import open_failures
from common.admin.base import require
from common.admin.records import page_of
from office.dashboard import review
from office.dashboard.agenda import tasks_for
from office.dashboard.breakdowns import place_names, standing_shares
from office.dashboard.documents import season_pdf, season_workbook
from office.dashboard.first_steps import first_steps
from office.dashboard.premiums import premiums_by_policy, priced
from office.dashboard.scope import Scope, scopes, usual_scope
from office.dashboard.search import find
from office.dashboard.season import season_of
from office.dashboard.sidebar import oversees
from policies.models import Declaration
from tariffs.rulebook.vocabulary import Risk

_STORMS_PER_PAGE = 5


class _Narrowing(forms.Form):
    risk = forms.ChoiceField(choices=Risk.choices, required=False)
    comarca = forms.RegexField(r"\A[0-9]{1,2}:[0-9]{1,2}\Z", required=False)
    day = forms.DateField(required=False)
    week = forms.DateField(required=False)


def urls(site: admin.AdminSite) -> list[URLPattern]:
    pages = (
        ("search/", search, "search"),
        ("unsettled/", run_failures, "run_failures"),
        ("season/summary/", summary, "season"),
        ("season/summary/pdf/", summary_pdf, "season_pdf"),
        ("season/summary/xlsx/", summary_workbook, "season_workbook"),
        ("season/summary/indemnities/", indemnities, "season_indemnities"),
        ("season/summary/premiums/", premiums, "season_premiums"),
        ("season/review/", appraisal_review, "season_review"),
        ("season/review/near-minimum/", near_minimum, "season_near_minimum"),
    )
    return [path(route, site.admin_view(view), name=name) for route, view, name in pages]


def home_context(request: Any) -> dict[str, Any]:
    tasks = tasks_for(request.user)
    return {
        "pending": [task for task in tasks if task.count],
        "up_to_date": [task for task in tasks if not task.count],
        "first_steps": [] if Declaration.objects.exists() else first_steps(request.user),
        "oversees": oversees(request.user),
    }


def search(request: Any) -> HttpResponse:
    text = request.GET.get("q", "").strip()
    found = find(request, text) if text else []
    if len(found) == 1 and len(found[0].records) == 1:
        return redirect(found[0].records[0])
    return _page(request, "search", _("Buscar"), sought=text, found=found)


def run_failures(request: Any) -> HttpResponse:
    require(request, "claims.view_seasonrun")
    page = page_of(request, open_failures().select_related("declaration"))
    return _page(request, "failures", _("Pólizas que no se pudieron liquidar"), page=page)


def summary(request: Any) -> HttpResponse:
    scope = _scope(request)
    return _page(
        request, "season", _("Resumen de campaña"), scope=scope, scopes=scopes(), season=season_of(scope)
    )


def summary_pdf(request: Any) -> FileResponse:
    scope = _scope(request)
    return _download(season_pdf(season_of(scope)), scope, "pdf")


def summary_workbook(request: Any) -> FileResponse:
    scope = _scope(request)
    return _download(season_workbook(season_of(scope)), scope, "xlsx")


def indemnities(request: Any) -> HttpResponse:
    scope = _scope(request)
    shares = standing_shares(scope).filter(_narrowing(request), net__gt=0)
    settlements = Settlement.objects.select_related("declaration__holder").defer(*BULKY_FIELDS)
    page = page_of(
        request, shares.prefetch_related(Prefetch("settlement", settlements)).order_by("-net", "pk")
    )
    names = place_names({share.place for share in page})
    return _page(
        request,
        "indemnities",
        _("Detalle de las indemnizaciones"),
        scope=scope,
        page=page,
        rows=[(share, names[share.place]) for share in page],
        total=shares.aggregate(total=Sum("net"))["total"] or 0,
    )


def premiums(request: Any) -> HttpResponse:
    scope = _scope(request)
    live = Settlement.objects.filter(declaration=OuterRef("pk"), is_live=True).values("net")
    page = page_of(request, priced(scope).select_related("holder").annotate(indemnity=Subquery(live)))
    known = premiums_by_policy([policy.pk for policy in page])
    rows = [(policy, known.get(policy.pk, 0)) for policy in page]
    return _page(request, "premiums", _("Pólizas con prima conocida"), scope=scope, page=page, rows=rows)


def appraisal_review(request: Any) -> HttpResponse:
    scope = _scope(request)
    shares = standing_shares(scope)
    appraised = review.appraised_by_storm(shares.filter(_narrowing(request)))
    page = Paginator(appraised, _STORMS_PER_PAGE).get_page(request.GET.get("page"))
    return _page(
        request,
        "review",
        _("Revisión de tasaciones"),
        scope=scope,
        scopes=scopes(),
        page=page,
        storms=review.storms(scope, shares, page),
        near_minimum_url=scope.list_url("claims_settlement", only="near_minimum"),
    )


def near_minimum(request: Any) -> HttpResponse:
    """All of one storm's."""
    scope, form = _scope(request), _Narrowing(request.GET)
    if not form.is_valid():
        raise Http404
    storm = (form.cleaned_data["risk"], form.cleaned_data["day"], form.cleaned_data["comarca"])
    if not (lines := review.near_minimum_lines(standing_shares(scope), [storm])[storm]):
        raise Http404
    page = page_of(request, lines)
    page.object_list = review.with_their_settlements(page.object_list)
    return _page(
        request,
        "near_minimum",
        _("Explotaciones a dos puntos o menos de su mínimo"),
        page=page,
        storm_name=review.storm_names([storm])[storm],
        review_url=scope.page_url("season_review"),
    )


def _scope(request: Any) -> Scope:
    if not oversees(request.user):
        raise PermissionDenied
    offered, key = scopes(), request.GET.get("season")
    scope = next((scope for scope in offered if scope.key == key), None) if key else usual_scope(offered)
    if scope is None:
        raise Http404
    return scope


def _narrowing(request: Any) -> Q:
    form = _Narrowing(request.GET)
    if not form.is_valid():
        raise Http404
    risk, place, week = (form.cleaned_data[name] for name in ("risk", "comarca", "week"))
    year, number, _weekday = week.isocalendar() if week else (None, None, None)
    lookups = {"risk": risk, "place": place, "occurred_on__iso_year": year, "occurred_on__week": number}
    return Q(**{name: value for name, value in lookups.items() if value})


def _page(request: Any, template: str, title: str, **context: Any) -> TemplateResponse:
    shared = admin.site.each_context(request) | {"title": title}
    return TemplateResponse(request, f"dashboard/{template}.html", shared | context)


def _download(content: bytes, scope: Scope, extension: str) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=f"resumen-{scope.key}.{extension}")

import re
from typing import Any

from django.contrib import admin
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.admin.backlog import ClaimBacklog
from claims.admin.claim_filters import ComarcaFilter, OverdueFilter
from claims.admin.claim_moves import CHANGE, MOVE_LABELS, ClaimMoves
from claims.admin.notices import NoticePages
from claims.admin.uploads import AppraisalUploads
from claims.forms.claims import ClaimForm
from claims.mending.repeated_claims import DISCARD, bar_to_discarding
from claims.models import Claim
from claims.models.claims import AWAITING_APPRAISAL, CLAIM_WORKFLOW
from claims.notices.moves import has_damages
from claims.notices.progress import damages_locked
from claims.notices.timeline import timeline_of
from claims.notices.visits import ASSIGN, AWAITING_INSPECTION, is_overdue, name_of
from common.admin.base import SummaryAdmin
from common.admin.children import ChildAdmin
from common.admin.records import ROWS_PER_PAGE, page_of
from common.list_cells import BLANK, ListCell, dated
from common.templatetags.pedrisco import badge, state_badge
from policies.models import Installation
from tariffs.services.rulebooks import current_rulebook

_REFERENCE = re.compile(r"S-?([0-9]{1,12})", re.IGNORECASE)
_NEXT_STEPS: dict[str, Any] = {
    Claim.State.NOTIFIED: _("Falta asignar un perito."),
    Claim.State.ASSIGNED: _("Falta la visita del perito. Hay que avisar antes al asegurado."),
    Claim.State.INSPECTED: _("Falta la tasación definitiva de las parcelas pendientes."),
    Claim.State.DISPUTED: _("La liquidación espera al resultado de la tasación contradictoria."),
    Claim.State.APPRAISED: _("La tasación está completa. La liquidación se sigue en la página de la póliza."),
    Claim.State.WITHDRAWN: _("Está anulado: no se tasa ni se liquida."),
}


@admin.register(Claim)
class ClaimAdmin(NoticePages, ClaimMoves, AppraisalUploads, SummaryAdmin, ChildAdmin):
    form = ClaimForm
    parent_field = "declaration"
    autocomplete_fields = ["declaration"]
    list_display = ["reference", "policy", "risk", "day", "state_badge", "adjuster_name", "deadline"]
    list_filter = [
        "state",
        OverdueFilter,
        ClaimBacklog,
        ("adjuster", admin.RelatedOnlyFieldListFilter),
        ComarcaFilter,
        "risk",
        "occurred_on",
        "declaration__plan",
    ]
    list_select_related = ["declaration__holder", "adjuster"]
    search_fields = ["declaration__number", "declaration__holder__name", "declaration__holder__nif"]
    search_help_text = _("Por referencia (S-12), número de póliza, asegurado o NIF.")
    empty_hint = _("Aún no hay siniestros. Comunique el primero o cargue un fichero de peritaciones.")

    @admin.display(description=_("referencia"), ordering="pk")
    def reference(self, claim: Claim) -> str:
        return claim.reference

    @admin.display(description=_("póliza"), ordering="declaration__number")
    def policy(self, claim: Claim) -> str:
        policy, holder = claim.declaration, claim.declaration.holder.name
        shown = format_html('{}<br><span class="muted">{}</span>', policy, holder)
        return ListCell(shown, f"{policy} {holder}")

    @admin.display(description=_("fecha"), ordering="occurred_on")
    def day(self, claim: Claim) -> str:
        return dated(claim.occurred_on)

    @admin.display(description=_("estado"), ordering="state")
    def state_badge(self, claim: Claim) -> str:
        return state_badge(claim)

    @admin.display(description=_("perito"), ordering="adjuster__username")
    def adjuster_name(self, claim: Claim) -> str:
        return name_of(claim.adjuster) if claim.adjuster else BLANK

    @admin.display(description=_("plazo"), ordering="inspection_due_on")
    def deadline(self, claim: Claim) -> str:
        if claim.state not in AWAITING_INSPECTION:
            return BLANK
        if not claim.inspection_due_on:
            return gettext("No se exige")
        late = badge("error", gettext("Fuera de plazo")) if is_overdue(claim) else ""
        return dated(claim.inspection_due_on, late)

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Claim], search_term: str) -> Any:
        if request.GET.get("field_name") == "claim":
            # Another form is choosing the claim for a damage.
            queryset = queryset.exclude(state=Claim.State.WITHDRAWN)
        found, repeats = super().get_search_results(request, queryset, search_term)
        if reference := _REFERENCE.fullmatch(search_term.strip()):
            found |= queryset.filter(pk=reference[1])
        return found, repeats

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and not (obj and obj.events.exists())

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, change, **kwargs)
        form.user = request.user
        return form

    def save_model(self, request: HttpRequest, obj: Claim, form: Any, change: bool) -> None:
        form.amend()

    def summary_context(self, request: HttpRequest, record: Claim) -> dict[str, Any]:
        book = current_rulebook(record.declaration.plan)
        crops, kinds = book.names("crops"), book.names("installations")
        page = page_of(request, record.damages.select_related("parcel").order_by("parcel__number", "pk"))
        return {
            **_notified_parcels(request, record, crops),
            "amendable": CLAIM_WORKFLOW.allows(record, "amend"),
            "actions": self._actions(request, record),
            "next_step": _next_step(record),
            "overdue": is_overdue(record),
            "takes_damages": not damages_locked(record),
            "timeline": timeline_of(record),
            "page": page,
            "damages": [(damage, crops.get(damage.parcel.crop, damage.parcel.crop)) for damage in page],
            "has_installations": Installation.objects.filter(parcel__declaration=record.declaration).exists(),
            "installation_damages": [
                (damage, kinds.get(damage.installation.kind, damage.installation.kind))
                for damage in record.installation_damages.select_related("installation__parcel")
            ],
        }

    def _actions(self, request: HttpRequest, claim: Claim) -> list[dict[str, Any]]:
        moves = CLAIM_WORKFLOW.available(claim)
        assigns, changes = request.user.has_perm(ASSIGN), request.user.has_perm(CHANGE)
        offered = {
            "assign": assigns and moves & {"assign", "reassign"},
            "visit": assigns and "announce_visit" in moves and claim.adjuster_id,
            "reopen": changes and "reopen" in moves,
            "withdraw": changes and "withdraw" in moves and not has_damages(claim),
        }
        styles = {"withdraw": "danger"}
        if claim.state in AWAITING_APPRAISAL and not claim.visit_at:
            styles["visit" if claim.adjuster_id else "assign"] = "primary"
        actions = [
            {"label": MOVE_LABELS[move], "url": self.url(move, claim.pk), "style": styles.get(move, "")}
            for move, is_offered in offered.items()
            if is_offered
        ]
        if not offered["withdraw"] and request.user.has_perms(DISCARD) and not bar_to_discarding(claim):
            url = reverse("admin:claims_doubt_discard", args=[claim.pk])
            actions.append({"label": _("Descartar por duplicado"), "url": url, "style": "danger"})
        return actions


def _next_step(claim: Claim) -> str:
    if claim.state == Claim.State.ASSIGNED and claim.visit_at:
        return gettext("El asegurado está avisado. Falta la visita del perito.")
    return str(_NEXT_STEPS[claim.state])


def _notified_parcels(request: HttpRequest, claim: Claim, crops: dict[str, str]) -> dict[str, Any]:
    """Those still pending come first."""
    appraised = set(claim.damages.values_list("parcel", flat=True))
    rows = [
        (parcel, crops.get(parcel.crop, parcel.crop), parcel.pk in appraised)
        for parcel in claim.parcels.all()
    ]
    rows.sort(key=lambda row: row[2])
    return {
        "notified": Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get("parcels")),
        "awaiting": claim.state in AWAITING_APPRAISAL,
    }

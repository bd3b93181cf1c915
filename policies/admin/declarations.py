from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _

from common.admin.base import SummaryAdmin
from common.admin.records import page_of
from common.templatetags.pedrisco import state_badge
from parcels.comarcas import ComarcaNames
from policies.admin.catalogues import catalogue_filter
from policies.admin.closed_policies import ClosedOnceIssued
from policies.admin.guided_entry import DeclarationEntering
from policies.admin.guided_review import DeclarationReview
from policies.admin.issue import DeclarationIssuing
from policies.admin.premiums import PremiumPages
from policies.admin.renewals import DeclarationRenewals
from policies.admin.standing import StandingPages
from policies.admin.steps import guided_steps, step_url
from policies.admin.uploads import DeclarationUploads
from policies.admin.yields import DeclarationYields
from policies.forms.declarations import DeclarationForm
from policies.models import Declaration
from policies.services.edit_rules import is_closed
from tariffs.models import Plan
from tariffs.rulebook.vocabulary import Option
from tariffs.services.rulebooks import current_rulebook, current_versions


@admin.register(Declaration)
class DeclarationAdmin(
    DeclarationYields,
    DeclarationIssuing,
    StandingPages,
    PremiumPages,
    DeclarationUploads,
    DeclarationEntering,
    DeclarationReview,
    DeclarationRenewals,
    SummaryAdmin,
    ClosedOnceIssued,
):
    form = DeclarationForm
    parent_field = "plan"
    autocomplete_fields = ["holder", "collective"]
    change_form_template = "policies/guided/form.html"
    list_display = ["number", "holder", "plan", "module", "cover_from", "badge"]
    list_filter = ["state", "plan", catalogue_filter("modules", "module", _("módulo"))]
    list_select_related = ["holder", "plan"]
    ordering = ["-number"]
    search_fields = ["number", "holder__name", "holder__nif", "parcels__sigpac"]
    search_help_text = _("Por número de póliza, asegurado, NIF o referencia SIGPAC.")
    empty_hint = _("Aún no hay declaraciones. Cargue un fichero o añada la primera.")

    @admin.display(description=_("estado"), ordering="state")
    def badge(self, declaration: Declaration) -> str:
        return state_badge(declaration)

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "plan":
            kwargs["queryset"] = Plan.objects.filter(pk__in=current_versions())
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def parent_url(self, record: Declaration) -> str:
        return record.holder.get_absolute_url()

    def declaration_of(self, record: Declaration) -> Declaration:
        return record

    def render_change_form(
        self, request: HttpRequest, context: Any, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        form = context["adminform"].form
        if form.instance.is_draft:
            context |= {
                "title": _("Cobertura"),
                "steps": guided_steps("change", form.book, context["original"]),
            }
        return super().render_change_form(request, context, *args, **kwargs)

    def response_post_save_change(self, request: HttpRequest, obj: Declaration) -> HttpResponseRedirect:
        if not obj.is_draft:
            return super().response_post_save_change(request, obj)
        return HttpResponseRedirect(step_url("review" if "review" in request.GET else "parcels", obj))

    def summary_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        response: Any = super().summary_view(request, object_id)
        if response.context_data["is_closed"]:
            response.context_data["edit_url"] = ""
        return response

    def summary_context(self, request: HttpRequest, record: Declaration) -> dict[str, Any]:
        book = current_rulebook(record.plan)
        choices, crops = book.names("choices"), book.names("crops")
        # Summed here, because SQLite would sum the decimals as floats.
        parcels = list(record.parcels.select_related("province"))
        page, comarcas = page_of(request, parcels), ComarcaNames()
        return {
            "is_closed": is_closed(record),
            "renewed_by": Declaration.objects.filter(renews=record).first(),
            "steps": guided_steps("", book, record) if record.is_draft else [],
            "module_name": book.names("modules").get(record.module, ""),
            "choices": [
                (option.label, choices.get(code, code))
                for option in Option
                if (code := record.options.get(option))
            ],
            "totals": {
                name: sum(getattr(parcel, name) or 0 for parcel in parcels)
                for name in ("area_ha", "insured_kg", "complementary_kg", "seedlings", "insured_value")
            },
            "page": page,
            "parcels": [
                (
                    parcel,
                    crops.get(parcel.crop, parcel.crop),
                    comarcas.name(parcel.province_id, parcel.comarca),
                )
                for parcel in page
            ],
        }

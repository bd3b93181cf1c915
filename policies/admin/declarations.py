from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common.admin.base import SummaryAdmin
from common.admin.children import ChildAdmin
from common.admin.records import page_of
from common.templatetags.pedrisco import state_badge
from policies.admin.uploads import DeclarationUploads
from policies.forms.declarations import DeclarationForm
from policies.models import Declaration
from tariffs.models import Plan
from tariffs.rulebook.vocabulary import Option
from tariffs.services.rulebooks import current_rulebook, current_versions


@admin.register(Declaration)
class DeclarationAdmin(DeclarationUploads, SummaryAdmin, ChildAdmin):
    form = DeclarationForm
    parent_field = "plan"
    autocomplete_fields = ["holder"]
    list_display = ["number", "holder", "plan", "module", "cover_from", "badge"]
    list_filter = ["state", "plan", "module"]
    list_select_related = ["holder", "plan"]
    search_fields = ["number", "holder__name", "holder__nif"]
    search_help_text = _("Por número de póliza, asegurado o NIF.")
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

    def summary_context(self, request: HttpRequest, record: Declaration) -> dict[str, Any]:
        book = current_rulebook(record.plan)
        choices, crops = book.names("choices"), book.names("crops")
        # Summed here, because SQLite would sum the decimals as floats.
        parcels = list(record.parcels.select_related("province"))
        page = page_of(request, parcels)
        return {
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
            "parcels": [(parcel, crops.get(parcel.crop, parcel.crop)) for parcel in page],
        }

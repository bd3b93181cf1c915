from collections.abc import Sequence
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _

from common import formats
from common.admin.base import SummaryAdmin
from common.list_cells import quantity
from parcels.filters import ProvincesInUse
from policies.admin.catalogues import catalogue_filter, names_by_plan
from policies.admin.closed_policies import ClosedOnceIssued
from policies.admin.comarcas import ComarcaPages, disputed_comarcas_url
from policies.admin.guided_entry import GRID_ROWS
from policies.admin.steps import step_url
from policies.forms.goods import InstallationForm, InsuredParcelForm
from policies.importing.export import declarations_table
from policies.models import Declaration, Installation, InsuredParcel
from policies.services.edit_rules import is_closed


@admin.register(InsuredParcel)
class InsuredParcelAdmin(ComarcaPages, SummaryAdmin, ClosedOnceIssued):
    takes_corrections = True
    change_form_template = "policies/guided/form.html"
    form = InsuredParcelForm
    parent_field = "declaration"
    autocomplete_fields = ["declaration"]
    list_display = ["name", "holder", "sigpac", "comarca_name", "crop_name", "area", "value"]
    list_filter = [
        "declaration__plan",
        "declaration__state",
        catalogue_filter("crops", "crop", _("cultivo")),
        ("province", ProvincesInUse),
        ("sigpac", admin.EmptyFieldListFilter),
    ]
    list_select_related = ["declaration__holder"]
    search_fields = ["declaration__number", "declaration__holder__name", "declaration__holder__nif", "sigpac"]
    search_help_text = _("Por póliza, asegurado, NIF o referencia SIGPAC.")
    empty_hint = _("Aún no hay parcelas. Abra una declaración y pulse «Añadir parcela».")

    @admin.display(description=_("parcela"), ordering="declaration__number")
    def name(self, parcel: InsuredParcel) -> str:
        return str(parcel)

    @admin.display(description=_("asegurado"), ordering="declaration__holder__name")
    def holder(self, parcel: InsuredParcel) -> str:
        return parcel.declaration.holder.name

    @admin.display(description=_("cultivo"), ordering="crop")
    def crop_name(self, parcel: Any) -> str:
        return parcel.crop_names.get(parcel.crop, parcel.crop)

    @admin.display(description=_("superficie"), ordering="area_ha")
    def area(self, parcel: InsuredParcel) -> str:
        return quantity(parcel.area_ha, formats.HECTARES)

    @admin.display(description=_("valor asegurado"))
    def value(self, parcel: InsuredParcel) -> str:
        return quantity(parcel.insured_value, formats.EUROS)

    def prepare_rows(self, records: Sequence[Any]) -> None:
        super().prepare_rows(records)
        names = names_by_plan("crops")
        for parcel in records:
            parcel.crop_names = names[parcel.declaration.plan_id]

    def export_table(self, request: HttpRequest, records: Any) -> Any:
        return declarations_table(records, holder_details=request.user.has_perm("policies.change_holder"))

    def declaration_of(self, record: InsuredParcel) -> Declaration:
        return record.declaration

    def reading(self, request: HttpRequest, record: InsuredParcel) -> Any:
        return self.get_form(request, record, fields=None)(instance=record, reading=True)

    def response_post_save_change(self, request: HttpRequest, obj: InsuredParcel) -> HttpResponseRedirect:
        if not obj.declaration.is_draft:
            return super().response_post_save_change(request, obj)
        if "review" in request.GET:
            return HttpResponseRedirect(step_url("review", obj.declaration))
        page = obj.declaration.parcels.filter(number__lt=obj.number).count() // GRID_ROWS + 1
        return HttpResponseRedirect(f"{step_url('parcels', obj.declaration)}?page={page}#r{obj.pk}")

    def summary_context(self, request: HttpRequest, record: InsuredParcel) -> dict[str, Any]:
        form = self.reading(request, record)
        kinds = form.book.names("installations")
        return {
            "facts": form.facts(),
            "disputed_comarcas_url": disputed_comarcas_url(record),
            "is_closed": is_closed(record.declaration),
            "measures": [form.book.names("measures").get(code, code) for code in record.measures],
            "insures_installations": bool(kinds),
            "installations": [(item, kinds.get(item.kind, item.kind)) for item in record.installations.all()],
        }


@admin.register(Installation)
class InstallationAdmin(ClosedOnceIssued):
    form = InstallationForm
    parent_field = "parcel"
    autocomplete_fields = ["parcel"]
    list_display = ["name", "kind_name", "insured_capital", "age_years", "certified"]
    list_filter = ["parcel__declaration__plan", catalogue_filter("installations", "kind", _("tipo"))]
    list_select_related = ["parcel__declaration"]
    search_fields = ["parcel__declaration__number", "parcel__declaration__holder__name", "parcel__sigpac"]
    search_help_text = _("Por póliza, asegurado o referencia SIGPAC.")
    empty_hint = _("Aún no hay instalaciones. Abra una parcela y pulse «Añadir instalación».")

    def declaration_of(self, record: Installation) -> Declaration:
        return record.parcel.declaration

    @admin.display(description=_("instalación"), ordering="parcel__declaration__number")
    def name(self, installation: Installation) -> str:
        return str(installation)

    @admin.display(description=_("tipo"), ordering="kind")
    def kind_name(self, installation: Any) -> str:
        return installation.kind_names.get(installation.kind, installation.kind)

    @admin.display(description=_("capital"), ordering="capital")
    def insured_capital(self, installation: Installation) -> str:
        return quantity(installation.capital, formats.EUROS)

    def prepare_rows(self, records: Sequence[Any]) -> None:
        names = names_by_plan("installations")
        for installation in records:
            installation.kind_names = names[installation.parcel.declaration.plan_id]

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from common.admin.children import ChildAdmin, ChildForm
from policies.models import Beneficiary


@admin.register(Beneficiary)
class BeneficiaryAdmin(ChildAdmin):
    parent_field = "declaration"
    form = ChildForm
    fields = ["declaration", "name", "nif", "iban"]
    autocomplete_fields = ["declaration"]
    list_display = ["name", "nif", "declaration"]
    list_select_related = ["declaration"]
    search_fields = ["name", "nif", "declaration__number"]
    search_help_text = _("Por nombre, NIF o póliza.")
    empty_hint = _("Ninguna póliza tiene beneficiario: cobran los asegurados. Se designa desde la póliza.")

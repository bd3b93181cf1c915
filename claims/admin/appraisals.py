from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.admin.missing_measures import MissingMeasuresPage
from claims.fieldwork.appraisals import delete_appraised, save_appraised
from claims.forms.appraisals import AppraisalForm, FindingsForm
from claims.forms.damages import DamageForm, InstallationDamageForm
from claims.importing.export import appraisals_table
from claims.models import Appraisal, Damage, Findings, InstallationDamage
from claims.models.appraisals import ClaimPart
from claims.notices.progress import damages_locked
from common import formats
from common.admin.children import ChildAdmin
from common.list_cells import BLANK, dated, quantity
from common.problems import Refused
from common.templatetags.pedrisco import badge

SEARCH_HINT = _("Por número de póliza, asegurado o NIF.")


def _by_policy(path: str) -> list[str]:
    return [f"{path}__number", f"{path}__holder__name", f"{path}__holder__nif"]


class AppraisedAdmin(ChildAdmin):
    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        save_appraised(obj, by=request.user)

    def delete_model(self, request: Any, obj: Any) -> None:
        try:
            delete_appraised(obj, by=request.user)
        except Refused:
            # Its claim was locked after the page asked whether it could be deleted.
            raise PermissionDenied from None


@admin.register(Appraisal)
class AppraisalAdmin(AppraisedAdmin):
    form = AppraisalForm
    parent_field = "parcel"
    autocomplete_fields = ["parcel"]
    list_display = ["parcel", "holder", "expected", "harvested_on"]
    list_filter = ["parcel__declaration__plan", "samples_missing", "sigpac_wrong"]
    list_select_related = ["parcel__declaration__holder"]
    search_fields = _by_policy("parcel__declaration")
    search_help_text = SEARCH_HINT
    empty_hint = _("Aún no hay peritaciones. Cargue un fichero desde los siniestros, o abra una parcela.")

    @admin.display(description=_("asegurado"), ordering="parcel__declaration__holder__name")
    def holder(self, appraisal: Appraisal) -> str:
        return appraisal.parcel.declaration.holder.name

    @admin.display(description=_("producción esperada"), ordering="expected_kg")
    def expected(self, appraisal: Appraisal) -> str:
        return quantity(appraisal.expected_kg, formats.KILOS, unknown=gettext("La asegurada"))


class ClaimPartAdmin(AppraisedAdmin):
    parent_field = "claim"
    autocomplete_fields = ["claim"]
    list_filter = ["claim__risk", "claim__declaration__plan", ("exclusion", admin.EmptyFieldListFilter)]
    search_fields = _by_policy("claim__declaration")
    search_help_text = SEARCH_HINT

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and not (obj and damages_locked(obj.claim))

    @admin.display(description=_("riesgo"), ordering="claim__risk")
    def risk(self, part: ClaimPart) -> str:
        return part.claim.get_risk_display()

    @admin.display(description=_("fecha"), ordering="claim__occurred_on")
    def day(self, part: ClaimPart) -> str:
        return dated(part.claim.occurred_on)

    @admin.display(description=_("exclusión"), ordering="exclusion")
    def excluded(self, part: ClaimPart) -> str:
        return badge("warning", gettext("Excluido")) if part.exclusion else BLANK


@admin.register(Damage)
class DamageAdmin(ClaimPartAdmin):
    form = DamageForm
    list_display = ["parcel", "risk", "day", "guarantee", "damage", "excluded"]
    list_filter = ["guarantee", *ClaimPartAdmin.list_filter]
    list_select_related = ["claim", "parcel__declaration"]
    empty_hint = _("Aún no hay daños tasados. Abra un siniestro y pulse «Añadir daño».")

    def export_table(self, request: HttpRequest, records: Any) -> Any:
        return appraisals_table(records)

    @admin.display(description=_("daño"), ordering="pct")
    def damage(self, damage: Damage) -> str:
        return quantity(damage.pct, formats.PERCENT, unknown=gettext("Por conteo"))


@admin.register(InstallationDamage)
class InstallationDamageAdmin(ClaimPartAdmin):
    form = InstallationDamageForm
    list_display = ["installation", "risk", "day", "replacement", "excluded"]
    list_select_related = ["claim", "installation__parcel__declaration"]
    empty_hint = _("Aún no hay daños en instalaciones. Se añaden desde la página de su siniestro.")

    @admin.display(description=_("valor de reposición"), ordering="replacement_value")
    def replacement(self, damage: InstallationDamage) -> str:
        return quantity(damage.replacement_value, formats.EUROS)


@admin.register(Findings)
class FindingsAdmin(MissingMeasuresPage, AppraisedAdmin):
    form = FindingsForm
    parent_field = "declaration"
    autocomplete_fields = ["declaration"]
    list_display = ["declaration", "holder", "paid", "due", "uninsured_area"]
    list_filter = ["declaration__plan", "inspection_refused"]
    list_select_related = ["declaration__holder"]
    search_fields = _by_policy("declaration")
    search_help_text = SEARCH_HINT
    empty_hint = _("No hay incumplimientos anotados. Se anotan desde la página de la póliza.")

    @admin.display(description=_("asegurado"), ordering="declaration__holder__name")
    def holder(self, findings: Findings) -> str:
        return findings.declaration.holder.name

    @admin.display(description=_("prima pagada"), ordering="premium_paid")
    def paid(self, findings: Findings) -> str:
        return quantity(findings.premium_paid, formats.EUROS)

    @admin.display(description=_("prima que correspondía"), ordering="premium_due")
    def due(self, findings: Findings) -> str:
        return quantity(findings.premium_due, formats.EUROS)

    @admin.display(description=_("superficie sin asegurar"))
    def uninsured_area(self, findings: Findings) -> str:
        return quantity(findings.uninsured_producing_ha + findings.uninsured_seedling_ha, formats.HECTARES)

from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.admin.missing_measures import MissingMeasuresPage
from claims.forms.appraisals import AppraisalForm, FindingsForm
from claims.forms.damages import DamageForm, InstallationDamageForm
from claims.importing.export import appraisals_table
from claims.locks import locked_claim
from claims.models import Appraisal, Damage, Findings, InstallationDamage
from claims.models.appraisals import ClaimPart
from claims.notices.progress import close_appraised, damages_locked, reopen_if_pending
from common import formats
from common.admin.children import ChildAdmin
from common.admin.records import figure
from common.templatetags.pedrisco import badge

SEARCH_HINT = _("Por número de póliza, asegurado o NIF.")


def _by_policy(path: str) -> list[str]:
    return [f"{path}__number", f"{path}__holder__name", f"{path}__holder__nif"]


def _euros(amount: Decimal | None) -> str:
    return figure("—" if amount is None else formats.euros(amount))


@admin.register(Appraisal)
class AppraisalAdmin(ChildAdmin):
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
        kilos = appraisal.expected_kg
        return figure(gettext("La asegurada") if kilos is None else formats.kilos(kilos))


class ClaimPartAdmin(ChildAdmin):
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
        return formats.day(part.claim.occurred_on)

    @admin.display(description=_("exclusión"), ordering="exclusion")
    def excluded(self, part: ClaimPart) -> str:
        return badge("warning", gettext("Excluido")) if part.exclusion else "—"


@admin.register(Damage)
class DamageAdmin(ClaimPartAdmin):
    form = DamageForm
    list_display = ["parcel", "risk", "day", "guarantee", "damage", "excluded"]
    list_filter = ["guarantee", *ClaimPartAdmin.list_filter]
    list_select_related = ["claim", "parcel__declaration"]
    empty_hint = _("Aún no hay daños tasados. Abra un siniestro y pulse «Añadir daño».")

    def export_table(self, request: HttpRequest, records: Any) -> Any:
        return appraisals_table(records)

    def save_model(self, request: Any, obj: Damage, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        close_appraised([obj.claim_id], by=request.user)
        if left := form.initial.get("parcel") if change else None:
            reopen_if_pending(locked_claim(obj.claim), [left], by=request.user)

    def delete_model(self, request: Any, obj: Damage) -> None:
        super().delete_model(request, obj)
        reopen_if_pending(locked_claim(obj.claim), [obj.parcel_id], by=request.user)

    @admin.display(description=_("daño"), ordering="pct")
    def damage(self, damage: Damage) -> str:
        return figure(gettext("Por conteo") if damage.pct is None else formats.percent(damage.pct))


@admin.register(InstallationDamage)
class InstallationDamageAdmin(ClaimPartAdmin):
    form = InstallationDamageForm
    list_display = ["installation", "risk", "day", "replacement", "excluded"]
    list_select_related = ["claim", "installation__parcel__declaration"]
    empty_hint = _("Aún no hay daños en instalaciones. Se añaden desde la página de su siniestro.")

    @admin.display(description=_("valor de reposición"), ordering="replacement_value")
    def replacement(self, damage: InstallationDamage) -> str:
        return _euros(damage.replacement_value)


@admin.register(Findings)
class FindingsAdmin(MissingMeasuresPage, ChildAdmin):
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
        return _euros(findings.premium_paid)

    @admin.display(description=_("prima que correspondía"), ordering="premium_due")
    def due(self, findings: Findings) -> str:
        return _euros(findings.premium_due)

    @admin.display(description=_("superficie sin asegurar"))
    def uninsured_area(self, findings: Findings) -> str:
        return figure(formats.hectares(findings.uninsured_producing_ha + findings.uninsured_seedling_ha))

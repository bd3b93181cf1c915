"""What the pages of parcels need for picking and correcting a comarca."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, JsonResponse
from django.urls import URLPattern, reverse

from common.admin.base import require
from parcels.columns import ComarcaColumn
from parcels.forms import typed_place
from policies.forms.comarcas import ComarcaAnswers
from policies.models import InsuredParcel
from policies.services.comarcas import is_disputed


class ComarcaPages(ComarcaColumn):
    def get_urls(self) -> list[URLPattern]:
        return [self.route("comarcas/", self.comarcas_view, "comarcas"), *super().get_urls()]

    def comarcas_view(self, request: HttpRequest) -> JsonResponse:
        """The options of a comarca's select, and the one to propose, for the place typed beside it."""
        # The simulator asks too, and all that it requires is to see plans.
        require(request, "tariffs.view_plan")
        province, municipality = typed_place(*map(request.GET.get, ("sigpac", "province", "municipality")))
        if not province:
            return JsonResponse({})
        answers = ComarcaAnswers()
        number, source = None, ""
        if municipality and self.has_view_permission(request):
            number, source = answers.proposal((province, municipality))
        options = [(f"{province}:{code}", label) for code, label in answers.names.labels(province).items()]
        proposed = f"{province}:{number}" if number else ""
        return JsonResponse(
            {"province": province, "options": options, "proposed": proposed, "source": source}
        )

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, change, **kwargs)
        return type(form.__name__, (form,), {"editor_id": request.user.pk})

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        for note in form.comarcas.notes:
            messages.warning(request, note)


def disputed_comarcas_url(parcel: InsuredParcel) -> str:
    """The list of its municipality's parcels, if they are not all in one comarca."""
    if not parcel.municipality or not is_disputed((parcel.province_id, parcel.municipality)):
        return ""
    place = f"province__code__exact={parcel.province_id}&municipality={parcel.municipality}"
    return f"{reverse('admin:policies_insuredparcel_changelist')}?{place}"

"""The page that loads a file of premium rates into a draft."""

from typing import cast

from django import forms
from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from common.admin.base import BaseAdmin, require
from common.problems import Refused
from tariffs.admin.tables import EDIT
from tariffs.rulebook.tables.premiums import RATES, RateGroup
from tariffs.services.rates import import_rates


class RatesForm(forms.Form):
    file = forms.FileField(label=gettext_lazy("Fichero de tasas (CSV, XLSX, XLS u ODS)"))


class RateUploads(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/rates/", self.rates_view, "rates"), *super().get_urls()]

    def rates_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, EDIT)
        version = self.visible_object(request, object_id)
        if not version.is_draft:
            raise Http404
        form = RatesForm(request.POST, request.FILES) if request.method == "POST" else RatesForm()
        problems = []
        if form.is_valid():
            content = form.cleaned_data["file"].read()
            try:
                loaded = import_rates(plan=version.plan, content=content, by=cast(User, request.user))
            except Refused as refusal:
                problems = refusal.problems
            else:
                self.message_user(request, _("Tasas leídas: %(rows)d") % {"rows": len(loaded.rows)})
                return redirect(self.url("review", version.pk))
        return self.page(
            request,
            "tariffs/planversion_rates.html",
            _("Cargar tasas"),
            version=version,
            form=form,
            problems=problems,
            groups=[group.label for group in RateGroup],
            required=[column.label for column in RATES.columns.values() if column not in RATES.conditions],
            optional=[column.label for column in RATES.conditions],
        )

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
from tariffs.admin.loads import announce_load
from tariffs.admin.tables import EDIT
from tariffs.forms.plans import LoadForm
from tariffs.rulebook.tables.premiums import RATES, RateGroup
from tariffs.services.rates import import_rates


class RatesForm(LoadForm):
    file = forms.FileField(label=gettext_lazy("Fichero de tasas (CSV, XLSX, XLS u ODS)"), max_length=200)


class RateUploads(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/rates/", self.rates_view, "rates"), *super().get_urls()]

    def rates_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, EDIT)
        version = self.visible_object(request, object_id)
        if not version.is_draft:
            raise Http404
        form = RatesForm(request.POST, request.FILES) if request.method == "POST" else RatesForm()
        problems, loaded = [], None
        if form.is_valid():
            try:
                loaded = import_rates(plan=version.plan, by=cast(User, request.user), **form.arguments())
            except Refused as refusal:
                problems = refusal.problems
        if loaded and loaded.job:
            outcome = _("Tasas leídas: %(rows)d") % {"rows": len(loaded.rows)}
            announce_load(request, f"{outcome}.", loaded.reading, loaded.job)
            return redirect(self.url("review", version.pk))
        return self.page(
            request,
            "tariffs/planversion_rates.html",
            _("Cargar tasas"),
            version=version,
            form=form,
            problems=problems,
            loaded=loaded,
            groups=[group.label for group in RateGroup],
            required=[column.label for column in RATES.columns.values() if column not in RATES.conditions],
            optional=[column.label for column in RATES.conditions],
        )

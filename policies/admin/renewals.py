from typing import cast

from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.decorators import method_decorator
from django.utils.translation import gettext, gettext_lazy
from django.views.decorators.http import require_POST

from common.admin.base import BaseAdmin
from common.problems import Refused
from policies.models import Declaration
from policies.services.renewals import renew_declaration

_MOST_AT_ONCE = 200


class DeclarationRenewals(BaseAdmin):
    actions = ["renew_selected"]

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/renew/", self.renew_view, "renew"), *super().get_urls()]

    @method_decorator(require_POST)
    def renew_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        declaration = self.visible_object(request, object_id)
        try:
            draft = renew_declaration(declaration=declaration, by=cast(User, request.user))
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(declaration)
        message = gettext("Borrador %(policy)s creado en «%(plan)s».")
        messages.success(request, message % {"policy": draft, "plan": draft.plan})
        return redirect(self.url("review", draft.pk))

    @admin.action(description=gettext_lazy("Renovar las pólizas seleccionadas"), permissions=["add"])
    def renew_selected(self, request: HttpRequest, declarations: QuerySet[Declaration]) -> None:
        if declarations.count() > _MOST_AT_ONCE:
            message = gettext("Seleccione como mucho %(limit)d pólizas cada vez.")
            messages.error(request, message % {"limit": _MOST_AT_ONCE})
            return
        renewed, refused = 0, dict[str, list[str]]()
        for declaration in declarations:
            try:
                renew_declaration(declaration=declaration, by=cast(User, request.user))
                renewed += 1
            except Refused as refusal:
                refused.setdefault(str(refusal), []).append(declaration.number)
        if renewed:
            messages.success(
                request, gettext("Borradores de renovación creados: %(count)d.") % {"count": renewed}
            )
        for cause, numbers in refused.items():
            message = gettext("Sin renovar: %(policies)s. %(cause)s")
            messages.error(request, message % {"policies": ", ".join(numbers), "cause": cause})

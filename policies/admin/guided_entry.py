"""The guided declaration's first page and its grids."""

from dataclasses import dataclass
from functools import partial
from typing import Any, cast
from urllib.parse import urlencode

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.admin.base import BaseAdmin, require
from common.problems import Refused
from policies.admin.steps import guided_steps, step_after, step_url
from policies.forms.grids import Grid, InstallationRow, MeasuresRow, ParcelRow, RowForm
from policies.forms.start import NewHolderForm, StartForm
from policies.models import Declaration, Installation
from policies.services.drafts import save_goods
from tariffs.services.rulebooks import current_rulebook

# With its blank rows, a page must post fewer than Django's limit of 1,000 fields.
GRID_ROWS = 25
_FIRST_BLANKS, _MORE_BLANKS = 3, 10


@dataclass(frozen=True)
class _GridStep:
    title: StrOrPromise
    hint: StrOrPromise
    row: type[RowForm]
    adds_rows: bool = True


_GRIDS = {
    "parcels": _GridStep(
        _("Parcelas"),
        _("Una fila por recinto y cultivo, con kilos o con plantones. Su número abre la ficha completa."),
        ParcelRow,
    ),
    "measures": _GridStep(
        _("Medidas preventivas"),
        _("Marque solo las que la parcela tiene: declarar una que falta reduce la indemnización."),
        MeasuresRow,
        adds_rows=False,
    ),
    "installations": _GridStep(
        _("Instalaciones"), _("Asegurarlas es opcional. Si no hay ninguna, continúe."), InstallationRow
    ),
}


class DeclarationEntering(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        grids = [
            self.route(f"<int:object_id>/{name}/", partial(self.grid_view, name=name), name)
            for name in _GRIDS
        ]
        return [*grids, *super().get_urls()]

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if "plan" in request.GET:
            return super().add_view(request, form_url, extra_context)
        require(request, "policies.add_declaration")
        data = request.POST or None
        new_holder = NewHolderForm(data) if request.user.has_perm("policies.add_holder") else None
        is_new = bool(data and new_holder and new_holder.has_changed())
        fields = {
            name: self.formfield_for_foreignkey(cast(Any, self.opts.get_field(name)), request)
            for name in ("holder", "collective", "plan")
        }
        known = {
            name: pk for name in fields if (pk := request.GET.get(name, "")).isdecimal() and len(pk) < 10
        }
        form = StartForm(data, fields, has_new_holder=is_new, initial=known)
        if form.is_valid() and (not new_holder or new_holder.is_valid()):
            chosen = form.cleaned_data | ({"holder": new_holder.save()} if new_holder and is_new else {})
            return redirect(f"{self.url('add')}?{urlencode({k: v.pk for k, v in chosen.items() if v})}")
        return self.page(
            request,
            "policies/guided/start.html",
            gettext("Nueva declaración"),
            form=form,
            new_holder=new_holder,
            is_new=is_new,
            steps=guided_steps("start"),
        )

    def grid_view(self, request: HttpRequest, object_id: int, name: str) -> HttpResponse:
        declaration, step = self.visible_object(request, object_id), _GRIDS[name]
        require(request, "policies.change_declaration")
        if not declaration.is_draft:
            messages.error(request, gettext("La póliza ya no es un borrador: no se ha cambiado nada."))
            return redirect(declaration)
        book = current_rulebook(declaration.plan)
        page = Paginator(_records(declaration, name), GRID_ROWS).get_page(request.GET.get("page"))
        blanks = _MORE_BLANKS if "more" in request.GET else _FIRST_BLANKS
        blanks *= step.adds_rows and not page.has_next()
        grid = Grid(step.row, request.POST or None, declaration, book, records=page, blanks=blanks)
        revision = request.POST.get("revision", str(declaration.revision))
        if request.POST and self._saves(request, declaration, grid, revision):
            return redirect(_destination(request, step_url(step_after(name, book), declaration)))
        return self.page(
            request,
            "policies/guided/grid.html",
            str(step.title),
            record=declaration,
            steps=guided_steps(name, book, declaration),
            step=step,
            name=name,
            grid=grid,
            page=page,
            revision=revision,
            is_nav_sidebar_enabled=False,
        )

    def _saves(self, request: HttpRequest, declaration: Declaration, grid: Grid, revision: str) -> bool:
        # The service refuses a stale page, whose rows may no longer be those stored.
        is_stale = revision != str(declaration.revision)
        if not is_stale and not grid.is_valid():
            messages.error(request, gettext("No se ha guardado nada. Corrija las casillas señaladas."))
            return False
        try:
            unapplied = save_goods(
                declaration=declaration,
                revision=-1 if is_stale else declaration.revision,
                saved=grid.changed(),
                removed=grid.removed(),
                by=cast(User, request.user),
            )
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return False
        for problem in (*grid.comarcas.notes, *unapplied):
            messages.warning(request, str(problem))
        return True


def _records(declaration: Declaration, name: str) -> QuerySet[Any]:
    if name != "installations":
        return declaration.parcels.all()
    installations = Installation.objects.filter(parcel__declaration=declaration)
    return installations.select_related("parcel").order_by("parcel__number", "number")


def _destination(request: HttpRequest, next_step: str) -> str:
    """Every button saves first, so that turning a page loses nothing."""
    pressed = request.POST.get("then", "")
    if pressed == "more":
        # The paginator reads a page out of range as its last.
        return f"{request.path}?page=0&more#new0"
    return f"{request.path}?page={pressed}" if pressed.isdecimal() else next_step

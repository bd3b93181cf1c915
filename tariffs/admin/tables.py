"""The page of one table: read in a published version, edited in a draft."""

from typing import cast

from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.translation import gettext as _

from common.admin.base import ReadOnlyAdmin, require
from common.problems import Refused
from tariffs.forms.grids import GridsForm
from tariffs.forms.rows import RowsForm, rows_per_page
from tariffs.forms.tables import TableForm
from tariffs.models import PlanVersion
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.tables import SPECS
from tariffs.services.drafts import refuse_if_changed, replace_table
from tariffs.services.places import place_names
from tariffs.services.rulebooks import rows_digest, stored_rows

EDIT = "tariffs.change_planversion"


class TablePages(ReadOnlyAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/tables/<slug:table>/", self.table_view, "table"),
            self.route("<int:object_id>/tables/<slug:table>/<int:number>/", self.row_view, "row"),
            *super().get_urls(),
        ]

    def row_view(self, request: HttpRequest, object_id: int, table: str, number: int) -> HttpResponse:
        if table not in SPECS:
            raise Http404
        page = (number - 1) // rows_per_page(SPECS[table]) + 1
        return HttpResponseRedirect(f"{self.url('table', object_id, table)}?rows&page={page}#row-{number}")

    def table_view(self, request: HttpRequest, object_id: int, table: str) -> HttpResponse:
        version = self.visible_object(request, object_id)
        if table not in SPECS:
            raise Http404
        if request.method == "POST":
            require(request, EDIT)
        spec, everything = SPECS[table], stored_rows(version)
        rows = [row for row in everything if row.table == table]
        layout = GridsForm if spec.grid and rows and "rows" not in request.GET else RowsForm
        form = layout(
            spec,
            rows,
            Notation(everything, place_names()),
            data=request.POST.dict() if version.is_draft else None,
            page=request.GET.get("page"),
            search=request.GET.get("q", ""),
            unofficial="unofficial" in request.GET,
        )
        problems = []
        if "save" in request.POST:
            try:
                if self._save(request, version, form):
                    return HttpResponseRedirect(request.get_full_path())
            except Refused as refusal:
                problems = refusal.problems
        return self.page(
            request,
            "tariffs/table.html",
            spec.title,
            version=version,
            form=form,
            problems=problems,
            seen=request.POST.get("seen", rows_digest(rows)),
            editable=version.is_draft and request.user.has_perm(EDIT),
            is_nav_sidebar_enabled=False,
        )

    def _save(self, request: HttpRequest, version: PlanVersion, form: TableForm) -> bool:
        seen = request.POST.get("seen", "")
        # Boxes are named by their row's place, so against another table their errors would mislead.
        refuse_if_changed(form.rows, seen)
        rows = form.edited_rows()
        if form.has_errors:
            return False
        by = cast(User, request.user)
        if replace_table(version=version, table=form.spec.name, rows=rows, seen=seen, by=by):
            self.message_user(request, _("Tabla guardada en el borrador."))
        else:
            self.message_user(request, _("No había ningún cambio que guardar."))
        return True

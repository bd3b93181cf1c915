"""Every list, as it is filtered and ordered, as XLSX or CSV."""

from collections.abc import Iterator, Sequence
from tempfile import TemporaryFile
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import label_for_field
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern, re_path, reverse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.text import capfirst, slugify
from django.utils.translation import gettext as _

from common.admin.list_values import list_value
from common.importing.batch import batches
from common.problems import Refused
from common.tables import limits
from common.tables.writer import Rows, csv_pieces, save_xlsx

RECORDS_AT_ONCE = 900


class ExportingAdmin(admin.ModelAdmin[Any]):
    change_list_template = "admin/pedrisco_list.html"

    def prepare_rows(self, records: Sequence[Any]) -> None:
        """Give a page of records, or a part of an export, whatever their columns need."""

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listing = super().get_changelist_instance(request)
        self.prepare_rows(listing.result_list)
        return listing

    def export_table(self, request: HttpRequest, records: QuerySet[Any]) -> tuple[Sequence[str], Rows]:
        """The header and the rows, which must be lazy. By default, the list's own columns."""
        names: Any = self.get_list_display(request)
        header = [capfirst(str(label_for_field(name, self.model, self))) for name in names]
        return header, ([list_value(self, item, name) for name in names] for item in self._prepared(records))

    def _prepared(self, records: QuerySet[Any]) -> Iterator[Any]:
        for part in batches(records.iterator(RECORDS_AT_ONCE), RECORDS_AT_ONCE):
            self.prepare_rows(part)
            yield from part

    def get_urls(self) -> list[URLPattern]:
        export = re_path(
            r"^export\.(?P<extension>xlsx|csv)$",
            self.admin_site.admin_view(self.list_export_view),
            name=f"{self.opts.app_label}_{self.opts.model_name}_export_list",
        )
        return [export, *super().get_urls()]

    def list_export_view(self, request: HttpRequest, extension: str) -> Any:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        listing = reverse(f"admin:{self.opts.app_label}_{self.opts.model_name}_changelist")
        name = f"{slugify(str(self.opts.verbose_name_plural))}-{timezone.localdate()}.{extension}"
        try:
            records = self.get_changelist_instance(request).queryset
            return (self._as_xlsx if extension == "xlsx" else self._as_csv)(request, records, name)
        except IncorrectLookupParameters:
            self.message_user(request, _("El filtro no es válido. Elíjalo de nuevo."), messages.ERROR)
            return redirect(listing)
        except Refused as refusal:
            self.message_user(request, str(refusal), messages.ERROR)
            return redirect(f"{listing}?{request.GET.urlencode()}")

    def _as_csv(self, request: HttpRequest, records: QuerySet[Any], name: str) -> HttpResponseBase:
        return StreamingHttpResponse(
            csv_pieces(*self.export_table(request, records)),
            content_type="text/csv; charset=utf-8",
            headers={"Content-Disposition": content_disposition_header(True, name)},
        )

    def _as_xlsx(self, request: HttpRequest, records: QuerySet[Any], name: str) -> HttpResponseBase:
        limits.check_fits_xlsx(records.count())
        output = TemporaryFile()  # noqa: SIM115 - the response closes it
        try:
            save_xlsx(output, {_("Datos"): self.export_table(request, records)})
        except Refused:
            output.close()
            raise
        output.seek(0)
        return FileResponse(output, as_attachment=True, filename=name)

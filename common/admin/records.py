"""Admins of the records that the office edits: sectioned forms, a page for readers, and a history."""

from itertools import pairwise
from typing import Any

from django.core.paginator import Paginator
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern
from django.utils.translation import gettext as _
from simple_history.admin import SimpleHistoryAdmin

from common.admin.base import BaseAdmin
from common.admin.forms import DayField, DayInput, RecordForm

ROWS_PER_PAGE = 50


def page_of(request: HttpRequest, rows: Any) -> Any:
    """The page that `templates/common/pager.html` asked for."""
    return Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get("page"))


class RecordAdmin(BaseAdmin, SimpleHistoryAdmin):
    form = RecordForm
    change_form_template = "admin/pedrisco_form.html"
    formfield_overrides = {
        **BaseAdmin.formfield_overrides,
        models.DateField: {"form_class": DayField, "widget": DayInput},
    }

    def get_urls(self) -> list[URLPattern]:
        # simple_history's page of an old version saves what is posted to it, even for a mere reader.
        return [url for url in super().get_urls() if not (url.name or "").endswith("_simple_history")]

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Any]:
        # Autocompletes and forms name a record through the same relations as the list.
        records, related = super().get_queryset(request), self.list_select_related
        return records if isinstance(related, bool) else records.select_related(*related)

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        # Bulk deletion skips `delete()`, which is what makes a settlement stale.
        return {
            name: action for name, action in super().get_actions(request).items() if name != "delete_selected"
        }

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.is_relation:
            links = field.widget
            links.can_view_related = links.can_change_related = links.can_delete_related = False
        return field

    def reading(self, request: HttpRequest, record: Any) -> Any:
        """The record's form, for its `facts` and `in_words`."""
        return self.get_form(request, record, fields=None)(instance=record)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method == "POST" or self.has_change_permission(request):
            return super().change_view(request, object_id, *args, **kwargs)
        record = self.visible_object(request, object_id)
        return self.page(
            request,
            "admin/pedrisco_record.html",
            str(record),
            facts=self.reading(request, record).facts(),
            history_url=self.url("history", record.pk),
        )

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        """The library's page has no Spanish, shows codes and JSON, and loses a change between pages."""
        record = self.visible_object(request, object_id)
        versions = self.get_history_queryset(request, self.model.history, self.opts.pk.attname, record.pk)
        page = page_of(request, versions)
        first = max(page.start_index() - 1, 0)
        with_one_older = list(versions[first : first + ROWS_PER_PAGE + 1])
        form = self.reading(request, record)
        entries = [
            (version, self._changes(form, version, older) if older else [])
            for version, older in pairwise([*with_one_older, None])
        ]
        return self.page(
            request,
            "admin/pedrisco_history.html",
            _("Historial"),
            record=record,
            record_url=getattr(record, "get_absolute_url", self.url("change", record.pk)),
            page=page,
            entries=entries[:ROWS_PER_PAGE],
        )

    def _changes(self, form: RecordForm, version: Any, older: Any) -> list[tuple[Any, str, str]]:
        return [
            (
                self.opts.get_field(change.field).verbose_name,  # type: ignore[union-attr]
                form.past_words(older, change.field, change.old),
                form.past_words(version, change.field, change.new),
            )
            for change in version.diff_against(older, foreign_keys_are_objs=True).changes
        ]

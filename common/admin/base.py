"""What every Pedrisco admin shares: summary pages, Spanish numbers, and no silent overwriting."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.contrib.admin.utils import quote, unquote
from django.contrib.admin.views.main import ChangeList
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from common.admin.exports import ExportingAdmin
from common.admin.panels import rendered_panels
from common.admin.search import SearchingAdmin
from common.fingerprints import fingerprint
from common.forms import NumberField, WholeNumberField
from common.permissions import require_permission
from common.problems import Refused

# The admin's own catalogue translates it.
_SELECT_THIS = "Select this object for an action - {}"


class VersionedForm(forms.ModelForm[Any]):
    """Refuses to save over a change that someone else made since the form was opened."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance._state.adding:
            self.fields["seen"].initial = fingerprint(self.instance)

    def clean(self) -> dict[str, Any] | None:
        if not self.instance._state.adding:
            # The admin validates and saves in one transaction, so this lock holds until the save.
            list(type(self.instance)._base_manager.select_for_update(no_key=True).filter(pk=self.instance.pk))
            if self.data.get(self.add_prefix("seen")) != fingerprint(self.instance):
                raise forms.ValidationError(
                    _(
                        "Otra persona ha cambiado este registro mientras lo editaba. "
                        "Ábralo de nuevo para ver sus cambios."
                    )
                )
        return super().clean()


class BaseAdmin(SearchingAdmin, ExportingAdmin):
    form = VersionedForm
    list_per_page = 50
    view_on_site = False
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    formfield_overrides = {
        models.DecimalField: {"form_class": NumberField},
        models.IntegerField: {"form_class": WholeNumberField, "widget": forms.TextInput},
    }
    empty_hint: StrOrPromise = ""
    """What to do next when the list is empty."""

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        fieldsets = list(super().get_fieldsets(request, obj))
        if self.fieldsets or self.fields:
            return (
                [*fieldsets, (None, {"fields": ["seen"], "classes": ["hidden"]})]
                if self._edits(request, obj)
                else fieldsets
            )
        if self._edits(request, obj):
            return fieldsets
        return [(None, {"fields": [name for name in fieldsets[0][1]["fields"] if name != "seen"]})]

    def _edits(self, request: HttpRequest, obj: Any) -> bool:
        return obj is None or self.has_change_permission(request, obj)

    def action_checkbox(self, obj: models.Model) -> SafeString:
        """The stock one renders a widget's templates for each row, a fifth of a list's time."""
        return format_html(
            '<input type="checkbox" name="{}" value="{}" class="action-select" aria-label="{}">',
            ACTION_CHECKBOX_NAME,
            str(obj.pk),
            _(_SELECT_THIS).format(obj),
        )

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        """Buttons above the list, as (label, URL)."""
        return []

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        context = {
            "title": capfirst(self.opts.verbose_name_plural),
            "list_tools": self.list_tools(request),
            "empty_hint": self.empty_hint,
        }
        return super().changelist_view(request, context | (extra_context or {}))

    def route(self, pattern: str, view: Callable[..., Any], name: str) -> URLPattern:
        """A page of this admin, named `admin:<app>_<model>_<name>`. The view checks its own permission."""
        return path(
            pattern,
            self.admin_site.admin_view(view),
            name=f"{self.opts.app_label}_{self.opts.model_name}_{name}",
        )

    def url(self, name: str, *args: Any) -> str:
        return reverse(f"admin:{self.opts.app_label}_{self.opts.model_name}_{name}", args=args)

    def page(self, request: HttpRequest, template: str, title: str, **context: Any) -> TemplateResponse:
        shared = self.admin_site.each_context(request) | {"opts": self.opts, "title": title}
        return TemplateResponse(request, template, shared | context)

    def visible_object(self, request: HttpRequest, object_id: str | int) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        record = self.get_object(request, unquote(str(object_id)))
        if record is None:
            raise Http404
        if not self.has_view_permission(request, record):
            raise PermissionDenied
        return record

    def report_refusal(self, request: HttpRequest, refusal: Refused) -> None:
        for problem in refusal.problems:
            self.message_user(request, str(problem), messages.ERROR)


class _SummaryList(ChangeList):
    def url_for_result(self, result: models.Model) -> str:
        return reverse(f"admin:{self.opts.app_label}_{self.opts.model_name}_summary", args=[quote(result.pk)])


class SummaryAdmin(BaseAdmin):
    """A record opens as a readable page, `templates/<app>/<model>_summary.html`, not as its form."""

    # Saving leads back to that page, not to the list, and carrying the list's filters slows each row.
    preserve_filters = False

    def summary_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        return {}

    def summary_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        record = self.visible_object(request, object_id)
        return self.page(
            request,
            f"{self.opts.app_label}/{self.opts.model_name}_summary.html",
            str(record),
            record=record,
            edit_url=self.url("change", record.pk) if self.has_change_permission(request, record) else "",
            history_url=self.url("history", record.pk) if hasattr(record, "history") else "",
            panels=rendered_panels(request, record),
            **self.summary_context(request, record),
        )

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/", self.summary_view, "summary"), *super().get_urls()]

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return _SummaryList

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> HttpResponseRedirect:
        return HttpResponseRedirect(self.url("summary", obj.pk))

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> HttpResponseRedirect:
        return self.response_post_save_change(request, obj)


class ReadOnlyAdmin(SummaryAdmin):
    """For records that only services write."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        return HttpResponseRedirect(self.url("summary", self.visible_object(request, object_id).pk))

    def history_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        # The stock view looks for the record before it asks for the permission.
        self.visible_object(request, object_id)
        return super().history_view(request, object_id, *args, **kwargs)


def require(request: HttpRequest, permission: str) -> None:
    require_permission(request.user, permission)

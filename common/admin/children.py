"""Records that belong to a parent for life: a parcel to its policy, a damage to its claim."""

from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext as _

from common.admin.forms import RecordForm, Shown
from common.admin.records import RecordAdmin


class ChildForm(RecordForm):
    """Its record belongs to a parent, which it shows and never changes."""

    parent_field: str
    parent: Any

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        setattr(self.instance, self.parent_field, self.parent)
        self.initial[self.parent_field] = self.parent.pk
        field = self.fields[self.parent_field]
        field.disabled = True
        field.widget = Shown(self.in_words(self.parent_field, self.parent))


class ChildAdmin(RecordAdmin):
    """Adding asks first for the parent, as `add/?<parent_field>=<id>`, because the form depends on it."""

    parent_field: str

    def parent_url(self, record: Any) -> str:
        return getattr(record, self.parent_field).get_absolute_url()

    def _parent_form(self, request: HttpRequest) -> forms.Form:
        form = forms.Form(request.GET if self.parent_field in request.GET else None)
        relation: Any = self.opts.get_field(self.parent_field)
        form.fields[self.parent_field] = self.formfield_for_foreignkey(relation, request)  # type: ignore[assignment]
        return form

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        if obj:
            parent = getattr(obj, self.parent_field)
        else:
            parent = (
                self._parent_form(request).fields[self.parent_field].clean(request.GET[self.parent_field])
            )
        form = super().get_form(request, obj, change, **kwargs)
        return type(form.__name__, (form,), {"parent_field": self.parent_field, "parent": parent})

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = self._parent_form(request)
        if not form.is_valid():
            if form.is_bound:
                # The autocomplete would query for the faulty id in order to show it.
                form.data = {}
            title = _("Añadir %(name)s") % {"name": self.opts.verbose_name}
            carried = [(name, value) for name, value in request.GET.items() if name != self.parent_field]
            return self.page(request, "admin/pedrisco_parent.html", title, form=form, carried=carried)
        if self.opts.get_field(self.parent_field).one_to_one and (
            existing := self.get_queryset(request).filter(**form.cleaned_data).first()
        ):
            return HttpResponseRedirect(self.url("change", existing.pk))
        return super().add_view(request, f"?{request.GET.urlencode()}", extra_context)

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # "Save as new" is never offered, and would add a record without asking for its parent.
        if "_saveasnew" in request.POST:
            raise PermissionDenied
        return super().changeform_view(request, *args, **kwargs)

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> HttpResponseRedirect:
        return HttpResponseRedirect(self.parent_url(obj))

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> HttpResponseRedirect:
        return self.response_post_save_change(request, obj)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        record = self.get_object(request, object_id)
        response = super().delete_view(request, object_id, extra_context)
        if record and isinstance(response, HttpResponseRedirect):
            return HttpResponseRedirect(self.parent_url(record))
        return response

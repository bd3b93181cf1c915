from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from common.admin.children import ChildAdmin
from common.problems import Refused
from policies.models import Declaration
from policies.services.edit_rules import closed_notice, is_closed
from policies.services.edits import remove_record, save_records


class ClosedOnceIssued(ChildAdmin):
    """For a declaration and its goods: once it is issued, their forms lead back to it and say why."""

    takes_corrections = False
    """Its form stays open, and keeps only the fields that change no term of the contract."""

    def declaration_of(self, record: Any) -> Declaration:
        raise NotImplementedError

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and not (
            obj and is_closed(self.declaration_of(obj))
        )

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        for problem in save_records([obj], by=request.user):
            messages.warning(request, str(problem))

    def delete_model(self, request: Any, obj: Any) -> None:
        try:
            remove_record(obj, by=request.user)
        except Refused:
            # It was issued after the page asked whether it could be deleted.
            raise PermissionDenied from None

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        declaration = self._edited_declaration(request, object_id)
        if declaration and is_closed(declaration) and self.has_change_permission(request):
            messages.error(request, closed_notice(declaration))
            return redirect(declaration)
        return super().changeform_view(request, object_id, *args, **kwargs)

    def _edited_declaration(self, request: HttpRequest, object_id: str | None) -> Declaration | None:
        if object_id is None:
            parent = self._parent_form(request)
            return self.declaration_of(self.model(**parent.cleaned_data)) if parent.is_valid() else None
        record = None if self.takes_corrections else self.get_object(request, object_id)
        return record and self.declaration_of(record)

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from common.admin.children import ChildAdmin
from policies.models import Declaration
from policies.services.drafting import closed_notice, is_closed
from policies.services.locks import locked_declaration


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

    @transaction.atomic
    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        if is_closed(locked_declaration(self.declaration_of(obj).pk)):
            raise PermissionDenied
        super().delete_model(request, obj)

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

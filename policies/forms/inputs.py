from functools import cached_property
from typing import Any

from common.admin.children import ChildForm
from policies.models import Declaration
from policies.services.locks import locked_declaration
from tariffs.rulebook.book import Rulebook
from tariffs.services.rulebooks import current_rulebook


class DeclarationInputForm(ChildForm):
    """The form of a `DeclarationInput`, which knows its declaration and the tables of its plan."""

    @cached_property
    def declaration(self) -> Declaration:
        return Declaration.objects.select_related("plan").get(pk=self.instance.owner_id)

    @cached_property
    def book(self) -> Rulebook:
        return current_rulebook(self.declaration.plan)

    def clean(self) -> dict[str, Any] | None:
        # Locked before the record, as every other writer does, and held until the save.
        self.declaration = locked_declaration(self.instance.owner_id)
        return super().clean()

"""What the viewsets of a declaration and of its goods share."""

from collections.abc import Sequence
from typing import Any

from rest_framework import serializers

from common.api.serializers import ModelSerializer
from common.api.views import Creates, Deletes, Updates
from common.problems import Problem
from policies.models import Declaration, Installation
from policies.services.edit_rules import refuse_if_closed
from policies.services.edits import remove_record


class WarnedSerializer(ModelSerializer):
    warnings = serializers.SerializerMethodField(
        help_text="After a write, what kept the history from being applied to the draft, "
        "or the premium that a corrected comarca would give."
    )

    def get_warnings(self, record: Any) -> list[str]:
        return [str(problem) for problem in self.context["view"].warnings]


class PolicyPart(Creates, Updates, Deletes):
    warnings: Sequence[Problem] = ()

    def edit(self, record: Any, values: dict[str, Any]) -> None:
        raise NotImplementedError

    def lock(self, record: Any) -> None:
        # The declaration before the record, as every other writer does.
        super().lock(_declaration_of(record))
        super().lock(record)

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = self.queryset.model()
        self.perform_update(serializer)

    def perform_update(self, serializer: Any) -> None:
        self.edit(serializer.instance, serializer.validated_data)

    def perform_destroy(self, record: Any) -> None:
        # Before the permissions on what would go with it, which say less.
        refuse_if_closed(_declaration_of(record))
        super().perform_destroy(record)

    def remove(self, record: Any) -> None:
        remove_record(record, by=self.request.user)


def _declaration_of(record: Any) -> Declaration:
    if isinstance(record, Installation):
        return record.parcel.declaration
    return record if isinstance(record, Declaration) else record.declaration

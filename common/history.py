"""The history of a model's records."""

from functools import cache
from typing import Any

from simple_history import models
from simple_history.manager import HistoryManager


class _Manager(HistoryManager):
    @classmethod
    @cache
    def from_queryset(cls, queryset_class: type) -> type:
        """Asked each time that `history` is read, and making a class takes as long as a query."""
        return super().from_queryset(queryset_class)


class HistoricalRecords(models.HistoricalRecords):
    def __init__(self, **options: Any) -> None:
        super().__init__(history_manager=_Manager, **options)

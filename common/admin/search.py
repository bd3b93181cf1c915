from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from common.search import search


class SearchingAdmin(admin.ModelAdmin[Any]):
    """`search_fields` are plain paths, with no prefix or lookup."""

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Any], search_term: str) -> Any:
        paths = self.get_search_fields(request)
        return (search(queryset, paths, search_term) if paths else queryset), False

"""A list's column with the name of each record's comarca."""

from collections.abc import Sequence
from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from common.admin.base import BaseAdmin
from parcels.comarcas import ComarcaNames


class ComarcaColumn(BaseAdmin):
    @admin.display(description=_("comarca"), ordering="comarca")
    def comarca_name(self, record: Any) -> str:
        return record.comarca_names.name(record.province_id, record.comarca) if record.comarca else ""

    def prepare_rows(self, records: Sequence[Any]) -> None:
        names = ComarcaNames()
        for record in records:
            record.comarca_names = names

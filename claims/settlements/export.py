"""Settlements as a table."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from claims.models import Settlement

_COLUMNS = {
    "poliza": "declaration__number",
    "importe_neto": "net",
    "plan": "version__plan__code",
    "version_tarifa": "version__number",
    "modulo": "declaration__module",
    "nif": "declaration__holder__nif",
    "asegurado": "declaration__holder__name",
    "cifras_supuestas": "rests_on_assumptions",
}
HEADER = (*_COLUMNS, "estado", "numero", "importe_a_pagar")


def settlement_rows(settlements: QuerySet[Settlement]) -> Iterator[list[Any]]:
    in_order = settlements.order_by("declaration__number", "pk")
    rows = in_order.values_list(*_COLUMNS.values(), "state", "number", "amount_due")
    for *values, state, number, amount_due in rows.iterator():
        yield [*values, str(Settlement.State(state).label), Settlement(number=number).reference, amount_due]

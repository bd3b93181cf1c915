"""Settlements as a table."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from claims.models import Settlement
from claims.settlements.backlog import open_doubt_count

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
HEADER = (*_COLUMNS, "estado", "numero", "importe_a_pagar", "reparos")


def settlement_rows(settlements: QuerySet[Settlement]) -> Iterator[list[Any]]:
    in_order = settlements.order_by("declaration__number", "pk")
    rows = in_order.values_list(*_COLUMNS.values(), "state", "number", "amount_due", open_doubt_count())
    for *values, state, number, amount_due, doubts in rows.iterator():
        reference = Settlement(number=number).reference
        yield [*values, str(Settlement.State(state).label), reference, amount_due, doubts]

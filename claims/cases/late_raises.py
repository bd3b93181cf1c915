"""A raised production never pays for a loss that came first, even one notified after the raise."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from claims.engine import read_case
from claims.engine.cover import ParcelCover
from claims.engine.situations import declaration_situation, parcel_situation
from common.lookups import Among
from common.problems import Refused
from policies.models import Amendment
from tariffs.rulebook.tables.amendments import AmendmentKind
from tariffs.services.rulebooks import current_rulebook


def drop_late_raises(cases: Mapping[int, dict[str, Any]]) -> None:
    """Takes those raises out of the cases. The engine itself dates a first complementary."""
    applied = Amendment.objects.filter(Among("declaration", cases), state=Amendment.State.APPLIED)
    for amendment in applied.exclude(kind=AmendmentKind.COMPLEMENTARY):
        case = cases[amendment.declaration_id]
        raises = {str(line.parcel): line for line in amendment.lines if line.after > line.before}
        for parcel in case["parcels"]:
            if (line := raises.get(parcel["id"])) and _struck_before(amendment, case, parcel):
                left = max(Decimal(parcel.get(line.field, 0)) - (line.after - line.before), Decimal(0))
                parcel[line.field] = int(left) if line.field == "seedlings" else f"{left:f}"
                parcel["late_raise"] = f"{Decimal(parcel.get('late_raise', 0)) + line.after - line.before:f}"


def _struck_before(amendment: Amendment, data: dict[str, Any], parcel_data: dict[str, Any]) -> bool:
    effect = amendment.effective_on or date.max
    if not any(date.fromisoformat(damage["date"]) < effect for damage in parcel_data.get("damages", ())):
        return False
    try:
        case = read_case(data)
        parcel = next(parcel for parcel in case.parcels if parcel.id == parcel_data["id"])
        policy = declaration_situation(current_rulebook(amendment.declaration.plan), case)
        cover = ParcelCover(case, parcel, parcel_situation(policy, parcel))
        return any(
            loss.date < effect and cover.judge(loss, loss.guarantee).covered for loss in parcel.damages
        )
    except Refused:
        # Settling refuses this case too and says why, without stopping the rest of its batch.
        return True

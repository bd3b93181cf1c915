"""Writing new draft settlements with their lines, as fast as the database takes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import connection
from django.utils import timezone

from claims.cases.stored import CaseData
from claims.engine import ENGINE_VERSION, Answer
from claims.models import LossShare, Settlement, SettlementLine
from claims.settlements.shares import margin_of, shares_of
from common.bulk import insert_rows
from common.lookups import Among
from policies.models import Declaration
from tariffs.models import PlanVersion
from tariffs.rulebook.steps import json_text


@dataclass(slots=True)
class Draft:
    declaration: Declaration
    version: PlanVersion
    case: CaseData
    case_digest: str
    answer: Answer
    corrects: Settlement | None
    heading: dict[str, Any]
    payment_due_on: date | None


def store_drafts(drafts: Sequence[Draft], *, run_id: int | None) -> None:
    """No other settlement of their declarations may be live."""
    if not drafts:
        return
    shared = {
        "run": run_id,
        "computed_at": connection.ops.adapt_datetimefield_value(timezone.now()),
        "engine_version": ENGINE_VERSION,
        "state": Settlement.State.DRAFT.value,
        "is_live": True,
        "pdf": "",
        "pdf_digest": "",
    }
    rows = [shared | _columns(draft) for draft in drafts]
    insert_rows(Settlement, list(rows[0]), (list(row.values()) for row in rows))

    live = Settlement.objects.filter(
        Among("declaration", (draft.declaration.pk for draft in drafts)), is_live=True
    )
    ids = dict(live.values_list("declaration", "pk"))
    insert_rows(
        SettlementLine,
        ("settlement", "position", "guarantee", "unit", "group", "net", "steps", "farm", "margin_pct"),
        (
            (
                *(ids[draft.declaration.pk], position, str(line.guarantee), line.unit, str(line.group)),
                *(_cents(line.net), json_text(line.steps), line.farm and json_text(line.farm)),
                margin_of(line),
            )
            for draft in drafts
            for position, line in enumerate(draft.answer.lines, 1)
        ),
    )
    insert_rows(
        LossShare,
        ("settlement", "risk", "occurred_on", "place", "net", "parcels", "damage_millionths"),
        (
            (
                *(ids[draft.declaration.pk], str(risk), day.isoformat(), place),
                *(share.cents, share.parcels, share.damage_millionths),
            )
            for draft in drafts
            for (risk, day, place), share in shares_of(draft.case, draft.answer).items()
        ),
    )


def _columns(draft: Draft) -> dict[str, Any]:
    answer, corrects = draft.answer, draft.corrects
    return {
        "declaration": draft.declaration.pk,
        "declaration_revision": draft.declaration.revision,
        "version": draft.version.pk,
        "case": json_text(draft.case),
        "case_digest": draft.case_digest,
        "heading": json_text(draft.heading),
        "net": _cents(answer.net),
        "corrects": corrects and corrects.pk,
        "amount_due": _cents(answer.net - (corrects.net if corrects else 0)),
        "payment_due_on": connection.ops.adapt_datefield_value(draft.payment_due_on),
        "parcels": json_text(answer.parcels),
        "assumptions": json_text(answer.assumptions),
        "rests_on_assumptions": bool(answer.assumptions),
    }


def _cents(euros: Decimal) -> int:
    return int(euros.scaleb(2))

"""The names and references that a settlement keeps its own copy of."""

from collections.abc import Collection
from typing import Any

from claims.mapping.shapes import outline_texts
from claims.models import Settlement
from common.lookups import Among
from parcels.services import comarca_names
from policies.models import Declaration, InsuredParcel, Insurer


def refresh_parties(settlement: Settlement) -> None:
    """In memory, give a live draft the insurer's and holder's names as they are now."""
    if settlement.is_live and not settlement.number:
        now = headings_of([settlement.declaration_id])[settlement.declaration_id]
        settlement.heading |= {party: now[party] for party in ("insurer", "holder")}


def heading_to_keep(declaration_id: int) -> dict[str, Any]:
    """For approval. Drafts go without outlines, which would slow the season run."""
    heading = headings_of([declaration_id])[declaration_id]
    return heading | {"outlines": outline_texts(heading["references"].values())}


def outlines_for(settlement: Settlement) -> dict[str, str]:
    """An approved settlement's own copy; for a draft, the outlines as they are now."""
    if settlement.number:
        return settlement.heading.get("outlines", {})
    return outline_texts(settlement.heading["references"].values())


def headings_of(declaration_ids: Collection[int]) -> dict[int, dict[str, Any]]:
    company = Insurer.current()
    insurer = {name: getattr(company, name) for name in ("name", "nif", "address", "contact")}
    declarations = Declaration.objects.filter(Among("pk", declaration_ids))
    headings: dict[int, dict[str, Any]] = {
        pk: {
            "insurer": insurer,
            "holder": {"name": name, "nif": nif, "address": address, "language": language},
            "plan": plan,
            "comarcas": {},
            "references": {},
        }
        for pk, name, nif, address, language, plan in declarations.values_list(
            "pk", "holder__name", "holder__nif", "holder__address", "holder__language", "plan__name"
        )
    }
    names = comarca_names()
    parcels = InsuredParcel.objects.filter(Among("declaration", declaration_ids))
    for pk, number, sigpac, code, province, comarca in parcels.values_list(
        "declaration", "number", "sigpac", "province", "province__name", "comarca"
    ):
        unit = f"{code}:{comarca}"
        headings[pk]["comarcas"][unit] = names.get(unit, f"{comarca} ({province})")
        headings[pk]["references"][str(number)] = sigpac
    return headings

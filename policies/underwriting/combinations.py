"""A declaration beside its holder's others: one policy per class, and the exceptions to that."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import islice

from common import formats
from common.translation import gettext as _
from policies.underwriting.limits import scope_objections
from policies.underwriting.proposal import Objection, Proposal, ProposedParcel, objection
from tariffs.rulebook.facts import COVER
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation

_MOST_CLASHES = 3


def combination_objections(proposal: Proposal, others: Iterable[Proposal]) -> Iterator[Objection]:
    """`others` are the holder's declarations of the plan that are issued or in force."""
    clashes = (found for other in others for found in _against(proposal, other))
    return islice(clashes, _MOST_CLASHES)


def _against(proposal: Proposal, other: Proposal) -> Iterator[Objection]:
    shared = _shared_class(proposal, other) or _shared_class(other, proposal)
    split = proposal.facts.search("split_farms")
    if not shared or (split and _is_split_by_comarca(proposal, other, split)):
        return
    pairs = [
        (one, rest, row)
        for one, rest in ((proposal, other), (other, proposal))
        if (row := _pairing(one, rest))
    ]
    misplaced = [[parcel for parcel in rest.parcels if _fits_in(one, parcel)] for one, rest, _row in pairs]
    if pairs and not all(misplaced):
        return
    if pairs:
        one, rest, row = pairs[0]
        message = _("La parcela %(parcel)d de %(rest)s cabe en el módulo %(module)s, y debe ir en %(one)s.")
        number = misplaced[0][0].number
        words = {"parcel": number, "rest": rest.number, "module": one.facts["module"], "one": one.number}
        yield objection(message % words, row, parcel=number if rest is proposal else None, field="module")
        return
    message = _(
        "Solo cabe una póliza por clase, y el asegurado ya tiene la %(other)s, del módulo %(module)s."
    )
    message %= {"other": other.number, "module": other.facts["module"]}
    if split:
        exception = _("Se admiten varias en comarcas y módulos distintos, si cada una supera %(value)s.")
        message += " " + exception % {"value": formats.euros(split["above_eur"])}
    yield objection(message, split or shared, field="module")


def _under(cover: Proposal, parcel: ProposedParcel) -> Situation:
    return parcel.facts.given(**{column.name: cover.facts[column.name] for column in COVER})


def _shared_class(one: Proposal, other: Proposal) -> Row | None:
    """The class of `one`, if under its module a crop of `other` belongs to it too."""
    if not one.parcels or not (own := one.parcels[0].facts.search("classes")):
        return None
    crops = {parcel.facts["crop"] for parcel in other.parcels}
    rows = [one.facts.search("classes", crop=crop) for crop in crops]
    return own if any(row and row["crop_class"] == own["crop_class"] for row in rows) else None


def _is_split_by_comarca(one: Proposal, other: Proposal, split: Row) -> bool:
    return (
        one.facts["module"] != other.facts["module"]
        and _comarcas(one).isdisjoint(_comarcas(other))
        and min(one.production_value, other.production_value) > split["above_eur"]
    )


def _comarcas(proposal: Proposal) -> set[tuple[int, int]]:
    return {(parcel.facts["province"], parcel.facts["comarca"]) for parcel in proposal.parcels}


def _pairing(one: Proposal, rest: Proposal) -> Row | None:
    cover = {"other_module": rest.facts["module"], "other_frost": rest.facts["frost_option"]}
    row = one.facts.search("combinations", **cover)
    return row if row and row["allowed"] else None


def _fits_in(cover: Proposal, parcel: ProposedParcel) -> bool:
    """Whether the parcel is surely within the scope of that declaration's module."""
    moved = replace(parcel, facts=_under(cover, parcel))
    bars = (moved.facts.search("bars", bar=bar) for bar in moved.facts.book["bars"].branches)
    return not any(row and row["reason"] for row in bars) and not any(scope_objections(moved))


def holder_objections(proposal: Proposal, seasons_ago: Collection[int]) -> Iterator[Objection]:
    """`seasons_ago` says when the holder was insured in this line: 1 is the last season."""
    row = proposal.facts.search("module_requirements")
    if not row:
        return
    words = {
        **row.values,
        "module": proposal.facts["module"],
        "bonus": formats.percent(row["least_bonus_pct"]),
    }
    if -proposal.bonus_pct < row["least_bonus_pct"]:
        message = _("El módulo %(module)s exige una bonificación del %(bonus)s o mayor.")
        yield objection(message % words, row, field="bonus_pct")
    counted = {ago for ago in seasons_ago if 0 < ago - row["skipped"] <= row["out_of"]}
    if len(counted) < row["least_seasons"]:
        message = _(
            "El módulo %(module)s exige %(least_seasons)d campañas aseguradas de las %(out_of)d últimas, "
            "sin contar las más recientes (%(skipped)d); en el historial constan %(counted)d."
        )
        yield objection(message % (words | {"counted": len(counted)}), row, field="module")

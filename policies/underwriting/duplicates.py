"""The same recinto and crop, insured twice."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from common.translation import gettext as _
from policies.underwriting.proposal import Objection, Proposal, ProposedParcel, objection
from tariffs.rulebook.vocabulary import Procedure

_PARTS_WITH_RECINTO = 7


class Planting(NamedTuple):
    """An insured parcel, with what can tell it from another of its recinto and crop."""

    policy: str
    parcel: int
    variety: str | None
    age: int | None


Plantings = Mapping[tuple[str, str], Sequence[Planting]]
"""By SIGPAC reference and crop."""


def duplicate_objections(proposal: Proposal, insured: Plantings) -> Iterator[Objection]:
    """`insured` holds the parcels of the plan's declarations that are issued or in force."""
    earlier: dict[tuple[str, str], list[ProposedParcel]] = defaultdict(list)
    for parcel in proposal.parcels:
        if not parcel.sigpac:
            continue
        key = (parcel.sigpac, parcel.facts["crop"])
        own = _planting(proposal, parcel)
        twins = [_planting(proposal, other) for other in earlier[key] if _is_grown_alike(parcel, other)]
        twin = next((other for other in twins if not tell_apart(own, other)), None) or next(
            (
                other
                for other in insured.get(key, ())
                if other.policy != own.policy and not tell_apart(own, other)
            ),
            None,
        )
        earlier[key].append(parcel)
        if twin:
            yield _objection(parcel, twin)


def _planting(proposal: Proposal, parcel: ProposedParcel) -> Planting:
    return Planting(proposal.number, parcel.number, parcel.facts["variety"], parcel.facts["age"])


def tell_apart(one: Planting, other: Planting) -> bool:
    """A recinto holds one parcel for each variety and age, but only what both declare tells them apart."""
    if one.variety and other.variety and one.variety.casefold() != other.variety.casefold():
        return True
    return one.age is not None and other.age is not None and one.age != other.age


def _is_grown_alike(one: ProposedParcel, other: ProposedParcel) -> bool:
    """Ground under different installations, measures or practices makes different parcels."""
    practices = ("seedlings", "bagged", "under_net", "training", "irrigated")
    return (
        set(one.measures) == set(other.measures)
        and {item.kind for item in one.installations} == {item.kind for item in other.installations}
        and all(one.facts[name] == other.facts[name] for name in practices)
    )


def _objection(parcel: ProposedParcel, twin: Planting) -> Objection:
    names_recinto = len(parcel.sigpac.split(":")) == _PARTS_WITH_RECINTO
    if names_recinto:
        message = _(
            "Este recinto y cultivo ya están en la parcela %(parcel)d de %(policy)s. "
            "Solo se repiten con otra variedad o edad."
        )
    else:
        message = _("Indique el recinto: puede ser el de la parcela %(parcel)d de %(policy)s.")
    row = parcel.facts.book["clauses"].entries[Procedure.INSURABLE_GOODS]
    return objection(
        message % twin._asdict(), row, parcel=parcel.number, field="sigpac", blocks=names_recinto
    )

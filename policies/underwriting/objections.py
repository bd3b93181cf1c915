"""Everything that a plan has against a declaration, gathered so that no check hides another."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from common.problems import Refused
from common.translation import gettext as _
from policies.underwriting.installations import installation_objections
from policies.underwriting.limits import age_objections, price_objections, scope_objections
from policies.underwriting.proposal import Objection, Proposal, objection
from policies.underwriting.windows import window_objections
from tariffs.rulebook.eligibility import Obstacle, choice_obstacles, end_date_obstacles, parcel_obstacles
from tariffs.rulebook.vocabulary import Finding, Option, Procedure


def found(
    check: Callable[..., Iterable[Objection]], *args: Any, parcel: int | None = None, **kwargs: Any
) -> list[Objection]:
    """A gap or a tie in the plan's tables is one more objection."""
    try:
        return list(check(*args, **kwargs))
    except Refused as refusal:
        return [Objection(problem.message, parcel=parcel) for problem in refusal.problems]


def settling_objections(proposal: Proposal) -> Iterator[Objection]:
    """What would keep the policy from being settled, or would reduce its indemnity."""
    book = proposal.facts.book
    if not proposal.parcels:
        message = _("La declaración no tiene parcelas. Añada al menos una.")
        yield objection(message, book["clauses"].entries[Procedure.INSURABLE_GOODS])
    situations = [parcel.facts for parcel in proposal.parcels]
    complementary = any(parcel.complementary_kg for parcel in proposal.parcels)
    yield from found(
        _worded, None, lambda: choice_obstacles(situations, complementary=complementary), proposal
    )
    for parcel in proposal.parcels:
        for check in (parcel_obstacles, end_date_obstacles):
            yield from found(
                _worded, parcel.number, partial(check, parcel.facts), proposal, parcel=parcel.number
            )
        if not parcel.sigpac:
            for row in book["penalties"].branches.get(Finding.SIGPAC_PARCEL, [])[:1]:
                message = _("Falta la referencia SIGPAC, lo que reduce la indemnización.")
                yield objection(message, row, parcel=parcel.number, field="sigpac", blocks=False)


def _worded(
    number: int | None, check: Callable[[], Iterable[Obstacle]], proposal: Proposal
) -> Iterator[Objection]:
    book = proposal.facts.book
    for obstacle in check():
        text, clause = obstacle.reason, obstacle.clause
        if choices := book["options"].branches.get(obstacle.field):
            text, clause = f"{Option(obstacle.field).label}: {text}", choices[0].citation
        if obstacle.field == "crop":
            text = f"{obstacle.value}: {text}"
        clause = clause or book["clauses"].entries[Procedure.MODULE_RISKS].citation
        yield Objection(f"{text[:1].upper()}{text[1:]}.", clause, parcel=number, field=obstacle.field)


def limit_objections(proposal: Proposal, *, is_dated: bool = True) -> Iterator[Objection]:
    """The limits that a declaration meets or breaks by itself."""
    yield from found(window_objections, proposal, is_dated=is_dated)
    for parcel in proposal.parcels:
        for check in (scope_objections, age_objections, price_objections):
            yield from found(check, parcel, parcel=parcel.number)
        if parcel.installations:
            yield from found(installation_objections, parcel, proposal.subscribed_on, parcel=parcel.number)


def with_basis(item: Objection) -> Objection:
    """An objection that rests on no printed figure says so."""
    if item.basis.is_official:
        return item
    words = {"message": item.message, "basis": item.basis.label.lower()}
    return replace(item, message=_("%(message)s Es un límite %(basis)s, no oficial.") % words)

"""The objections to a file's policies that never refuse it, placed at their rows and kept few."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial

from django.utils.translation import gettext as _

from common.importing.entries import Entry
from common.importing.intake import Intake
from common.problems import Problem
from common.tables import Row
from common.translation import in_one_language
from policies.importing import columns
from policies.importing.goods import Goods
from policies.importing.objections import by_field
from policies.models import Declaration, InsuredParcel
from policies.services.objections import underwriting_objections
from policies.services.proposals import proposal_from
from policies.underwriting.objections import with_basis
from policies.underwriting.proposal import Objection
from tariffs.rulebook.book import Rulebook

# Of each kind of objection. A draft's are still to be corrected, so more of them are listed.
LISTED_FOR_DRAFTS, LISTED_IN_FORCE, ROWS_NAMED = 200, 2, 10

_COLUMNS = (
    by_field((*columns.POLICY, *columns.PARCEL))
    | {f"installations.{attribute}": name for attribute, name in by_field(columns.INSTALLATION).items()}
    | {"sigpac": "sigpac", "municipality": "municipio"}
)
_FIGURES = re.compile(r"\S*\d\S*")


@dataclass(frozen=True, slots=True)
class ReadPolicy:
    declaration: Declaration
    book: Rulebook
    parcels: Sequence[InsuredParcel]
    entry: Entry
    parcel_entries: Mapping[int, Entry]


@dataclass(slots=True)
class _Kind:
    """The objections that are listed, and the rows of the others."""

    listed: list[Problem] = field(default_factory=list)
    others: list[int] = field(default_factory=list)


class ObjectionLog:
    def __init__(self) -> None:
        self._kinds: dict[tuple[bool, str, str, str, str], _Kind] = defaultdict(_Kind)

    @in_one_language()
    def add(self, policies: Sequence[ReadPolicy], goods: Goods) -> None:
        """Call it once they are saved, so that they are judged against each other too."""
        installations = goods.installations_by_parcel()
        pairs = []
        for policy in policies:
            held = [(parcel, installations.get(parcel.pk, ())) for parcel in policy.parcels]
            pairs.append((policy.declaration, proposal_from(policy.book, policy.declaration, held)))
        placed = []
        for policy, objections in zip(policies, underwriting_objections(pairs), strict=True):
            is_draft = policy.declaration.state == Declaration.State.DRAFT
            for item in objections:
                name = _COLUMNS.get(item.field, "poliza")
                row = policy.parcel_entries.get(item.parcel or 0, policy.entry).row(name)
                placed.append((row, name, item, is_draft))
        wording = cache(partial(_FIGURES.sub, ""))
        for row, name, item, is_draft in sorted(placed, key=lambda it: it[0].number):
            kind = self._kinds[is_draft, name, item.clause, item.basis, wording(item.message)]
            if len(kind.listed) < (LISTED_FOR_DRAFTS if is_draft else LISTED_IN_FORCE):
                message = _worded(with_basis(item), row, is_draft=is_draft)
                kind.listed.append(Problem(message, row.number, name, row.written(name)))
            else:
                kind.others.append(row.number)

    def warnings(self) -> Iterator[Problem]:
        for kind in self._kinds.values():
            *first, last = kind.listed
            if numbers := sorted(set(kind.others)):
                rows = ", ".join(map(str, numbers[:ROWS_NAMED]))
                words = {"count": len(kind.others), "rows": rows + ("…" if len(numbers) > ROWS_NAMED else "")}
                others = _("Otras de este tipo: %(count)d (filas %(rows)s).") % words
                last = replace(last, message=f"{last.message} {others}")
            yield from (*first, last)


def warn_of_objections(intake: Intake, policies: Sequence[ReadPolicy], goods: Goods) -> None:
    log = ObjectionLog()
    log.add(policies, goods)
    intake.report.warn(log.warnings())


def _worded(item: Objection, row: Row, *, is_draft: bool) -> str:
    message = f"{item.message.removesuffix('.')} ({item.clause})." if item.clause else item.message
    if item.parcel and item.parcel != row["parcela"]:
        words = {"number": item.parcel, "message": message}
        message = _("en la parcela %(number)d, ya guardada: %(message)s") % words
    if is_draft and item.blocks:
        return _("Objeción al borrador: %(message)s") % {"message": message}
    return message

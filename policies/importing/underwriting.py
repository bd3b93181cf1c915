"""The objections to a file's policies that never refuse it, placed at their rows and kept few."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from common.importing.entries import Entry
from common.importing.intake import Intake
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
    | {f"installations.{field}": name for field, name in by_field(columns.INSTALLATION).items()}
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


@in_one_language()
def warn_of_objections(intake: Intake, policies: Sequence[ReadPolicy], goods: Goods) -> None:
    """Call it once the file is saved, so that its policies are judged against each other too."""
    installations = goods.installations_by_parcel()
    pairs = []
    for policy in policies:
        held = [(parcel, installations.get(parcel.pk, ())) for parcel in policy.parcels]
        pairs.append((policy.declaration, proposal_from(policy.book, policy.declaration, held)))
    kinds: dict[tuple[bool, str, str, str, str], list[tuple[Row, Objection]]] = defaultdict(list)
    wordings: dict[str, str] = {}
    for policy, objections in zip(policies, underwriting_objections(pairs), strict=True):
        is_draft = policy.declaration.state == Declaration.State.DRAFT
        for item in objections:
            name = _COLUMNS.get(item.field, "poliza")
            if item.message not in wordings:
                wordings[item.message] = _FIGURES.sub("", item.message)
            row = policy.parcel_entries.get(item.parcel or 0, policy.entry).row(name)
            kinds[is_draft, name, item.clause, item.basis, wordings[item.message]].append((row, item))
    for (is_draft, name, *_kind), placed in kinds.items():
        _warn(intake, name, sorted(placed, key=lambda pair: pair[0].number), is_draft=is_draft)


def _warn(intake: Intake, name: str, placed: Sequence[tuple[Row, Objection]], *, is_draft: bool) -> None:
    listed = placed[: LISTED_FOR_DRAFTS if is_draft else LISTED_IN_FORCE]
    for count, (row, item) in enumerate(listed, start=1):
        message = _worded(with_basis(item), row, is_draft=is_draft)
        if count == len(listed) and (rest := placed[count:]):
            numbers = sorted({other.number for other, _item in rest})
            rows = ", ".join(map(str, numbers[:ROWS_NAMED]))
            words = {"count": len(rest), "rows": rows + ("…" if len(numbers) > ROWS_NAMED else "")}
            message += " " + _("Otras de este tipo: %(count)d (filas %(rows)s).") % words
        intake.warn(row, name, message)


def _worded(item: Objection, row: Row, *, is_draft: bool) -> str:
    message = f"{item.message.removesuffix('.')} ({item.clause})." if item.clause else item.message
    if item.parcel and item.parcel != row["parcela"]:
        words = {"number": item.parcel, "message": message}
        message = _("en la parcela %(number)d, ya guardada: %(message)s") % words
    if is_draft and item.blocks:
        return _("Objeción al borrador: %(message)s") % {"message": message}
    return message

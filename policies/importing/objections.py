"""What would keep a policy from being settled, placed at the rows of the file."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from django.utils.translation import gettext as _

from common.importing.columns import FieldColumn
from common.importing.entries import Entry
from common.problems import Problem, Refused
from policies.importing import columns
from policies.models import Declaration, InsuredParcel
from policies.situations import declaration_situation, parcel_situation
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.eligibility import choice_problems, end_date_objections, is_admissible, parcel_problems
from tariffs.rulebook.situation import Situation


def by_field(fields: Iterable[FieldColumn]) -> dict[str, str]:
    return {column.attribute.removeprefix("options."): column.name for column in fields if column.attribute}


_POLICY_COLUMNS = by_field(columns.POLICY) | {"crop": "cultivo"}
_PARCEL_COLUMNS = by_field(columns.PARCEL)


class Objections:
    """What would keep a policy from being settled is an error once it is in force, and a warning before."""

    def __init__(self, declaration: Declaration, policy: Entry, entries: Mapping[int, Entry]) -> None:
        self.declaration, self.policy, self.entries = declaration, policy, entries

    def check(self, book: Rulebook, parcels: Sequence[InsuredParcel]) -> None:
        """`parcels` includes those that are stored and missing from the file."""
        cover = declaration_situation(book, self.declaration)
        situations = [parcel_situation(cover, parcel) for parcel in parcels]
        has_kilos = any(parcel.complementary_kg for parcel in parcels)
        has_date = bool(self.declaration.complementary_from)
        if has_kilos and not has_date:
            message = _("los kilos complementarios necesitan su fecha de efecto")
            self._object(self.policy, "fecha_complementario", message)
        for problem in _found(choice_problems, situations, complementary=has_kilos or has_date):
            message = f"{problem.value}: {problem.message}" if problem.field == "crop" else problem.message
            if choices := book["options"].branches.get(problem.field):
                message = f"{message} ({choices[0].citation})"
            self._object(self.policy, _POLICY_COLUMNS.get(problem.field, "modulo"), message)
        for parcel, situation in zip(parcels, situations, strict=True):
            self._check_parcel(parcel.number, situation)

    def _check_parcel(self, number: int, situation: Situation) -> None:
        entry = self.entries.get(number)
        for problem in _found(_parcel_problems, situation):
            if entry:
                self._object(entry, _PARCEL_COLUMNS.get(problem.field, "modulo"), problem.message)
            else:
                message = _("en la parcela %(number)d, ya guardada: %(message)s")
                self._object(self.policy, "poliza", message % {"number": number, "message": problem.message})
        if entry:
            for problem in _found(end_date_objections, situation):
                entry.warn("fin_garantias", problem.message)

    def _object(self, entry: Entry, name: str, message: str) -> None:
        if self.declaration.state == Declaration.State.IN_FORCE:
            entry.error(name, message)
        else:
            entry.warn(name, _("Objeción al borrador: %(message)s") % {"message": message})


def _parcel_problems(situation: Situation) -> Iterable[Problem]:
    return () if is_admissible(situation) else parcel_problems(situation)


def _found(check: Callable[..., Iterable[Problem]], *args: object, **kwargs: object) -> list[Problem]:
    """A gap or a tie in the plan's tables is one more problem."""
    try:
        return list(check(*args, **kwargs))
    except Refused as refusal:
        return refusal.problems

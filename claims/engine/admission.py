"""Whether a case is one that its plan can settle at all."""

from collections import Counter
from collections.abc import Iterable, Iterator

from claims.engine.case import Case, Parcel
from claims.engine.situations import parcel_situation
from common.problems import Problem, Refused
from common.translation import gettext as _
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.eligibility import choice_problems, is_admissible, parcel_problems, unknown_code
from tariffs.rulebook.situation import Situation


def admit(case: Case, declaration: Situation) -> list[Situation]:
    """Each parcel's situation, or a refusal with every problem found."""
    # Later checks need the codes to be known.
    _refuse(_unknown_codes(case, declaration.book))
    situations = [parcel_situation(declaration, parcel) for parcel in case.parcels]
    _refuse(_cover_problems(case, situations))
    return situations


def parcel_field(parcel_id: str, field: str = "") -> str:
    name = _("parcela %(id)s") % {"id": parcel_id}
    return f"{name}, {field}" if field else name


def _refuse(found: Iterable[Problem]) -> None:
    if problems := list(dict.fromkeys(found)):
        raise Refused(problems)


def _unknown_codes(case: Case, book: Rulebook) -> Iterator[Problem]:
    yield from unknown_code(book, "modules", case.module, "module")
    for kind in case.findings.uninsured_installations:
        yield from unknown_code(book, "installations", kind, "findings.uninsured_installations")
    for parcel in case.parcels:
        for problem in _unknown_parcel_codes(book, parcel):
            yield _in_parcel(parcel, problem)
    yield from _repeated([parcel.id for parcel in case.parcels], "parcels")
    yield from _repeated(
        [item.id for parcel in case.parcels for item in parcel.installations], "installations"
    )


def _unknown_parcel_codes(book: Rulebook, parcel: Parcel) -> Iterator[Problem]:
    yield from unknown_code(book, "crops", parcel.crop, "crop")
    if parcel.variety and book["varieties"].rows:
        yield from unknown_code(book, "varieties", parcel.variety, "variety")
    for installation in parcel.installations:
        yield from unknown_code(book, "installations", installation.kind, "kind")


def _in_parcel(parcel: Parcel, problem: Problem) -> Problem:
    return Problem(problem.message, field=parcel_field(parcel.id, problem.field), value=problem.value)


def _repeated(ids: list[str], field: str) -> list[Problem]:
    if len(set(ids)) == len(ids):
        return []
    message = _("el identificador está repetido")
    return [Problem(message, field=field, value=name) for name, times in Counter(ids).items() if times > 1]


def _cover_problems(case: Case, situations: list[Situation]) -> Iterator[Problem]:
    has_complementary = any(parcel.complementary_kg for parcel in case.parcels)
    if has_complementary and not case.complementary_from:
        yield Problem(_("los kilos complementarios necesitan su fecha de efecto"), field="complementary_from")
    yield from choice_problems(situations, complementary=has_complementary or bool(case.complementary_from))
    for parcel, situation in zip(case.parcels, situations, strict=True):
        if not is_admissible(situation):
            yield from (_in_parcel(parcel, problem) for problem in parcel_problems(situation))

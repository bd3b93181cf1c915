"""Whether a case is one that its plan can settle at all."""

from collections import Counter
from collections.abc import Iterable, Iterator

from claims.engine.case import Case, Parcel
from claims.engine.situations import parcel_situation
from common.problems import Problem, Refused
from common.translation import gettext as _
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.eligibility import choice_problems, parcel_problems, unknown_code
from tariffs.rulebook.situation import Situation


def admit(case: Case, declaration: Situation) -> None:
    """Refuse the case with every problem found; later checks need the codes to be known."""
    for check in (_unknown_codes, _cover_problems):
        if problems := list(dict.fromkeys(check(case, declaration))):
            raise Refused(problems)


def parcel_field(parcel: Parcel, field: str = "") -> str:
    name = _("parcela %(id)s") % {"id": parcel.id}
    return f"{name}, {field}" if field else name


def _unknown_codes(case: Case, declaration: Situation) -> Iterator[Problem]:
    book = declaration.book
    yield from unknown_code(book, "modules", case.module, "module")
    for kind in case.findings.uninsured_installations:
        yield from unknown_code(book, "installations", kind, "findings.uninsured_installations")
    for parcel in case.parcels:
        yield from _in_parcel(parcel, _unknown_parcel_codes(book, parcel))
    yield from _repeated((parcel.id for parcel in case.parcels), "parcels")
    yield from _repeated(
        (item.id for parcel in case.parcels for item in parcel.installations), "installations"
    )


def _unknown_parcel_codes(book: Rulebook, parcel: Parcel) -> Iterator[Problem]:
    yield from unknown_code(book, "crops", parcel.crop, "crop")
    if parcel.variety and book["varieties"].rows:
        yield from unknown_code(book, "varieties", parcel.variety, "variety")
    for installation in parcel.installations:
        yield from unknown_code(book, "installations", installation.kind, "kind")


def _in_parcel(parcel: Parcel, problems: Iterable[Problem]) -> Iterator[Problem]:
    for problem in problems:
        yield Problem(problem.message, field=parcel_field(parcel, problem.field), value=problem.value)


def _repeated(ids: Iterable[str], field: str) -> Iterator[Problem]:
    for repeated, times in Counter(ids).items():
        if times > 1:
            yield Problem(_("el identificador está repetido"), field=field, value=repeated)


def _cover_problems(case: Case, declaration: Situation) -> Iterator[Problem]:
    situations = [parcel_situation(declaration, parcel) for parcel in case.parcels]
    has_complementary = any(parcel.complementary_kg for parcel in case.parcels)
    if has_complementary and not case.complementary_from:
        yield Problem(_("los kilos complementarios necesitan su fecha de efecto"), field="complementary_from")
    yield from choice_problems(situations, complementary=has_complementary or bool(case.complementary_from))
    for parcel, situation in zip(case.parcels, situations, strict=True):
        yield from _in_parcel(parcel, parcel_problems(situation))

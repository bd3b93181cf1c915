"""What a direct edit of a declaration or its goods must satisfy, from a page or from the API.

A draft is saved whatever its objections. A policy that came in force by file must stay settleable.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from common.problems import Problem, Refused
from parcels.models import Comarca, Province
from parcels.sigpac import SigpacReference
from policies.models import Declaration, Installation, InsuredParcel, Receipt
from policies.situations import declaration_situation, parcel_situation
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.eligibility import choice_problems, end_date_objections, parcel_problems, unknown_code
from tariffs.rulebook.facts import NOT_INSURED
from tariffs.rulebook.vocabulary import Option
from tariffs.services.rulebooks import current_rulebook

Good = InsuredParcel | Installation
PolicyRecord = Declaration | Good

CORRECTABLE = frozenset({"sigpac", "gibberellic", "comarca", "previous_module"})
"""A parcel's fields that change no term of the contract, and so stay open once it is issued.

The comarca is among them because it only records where the parcel is. It needs a second person.
"""
FILLABLE = frozenset({"zone", "variety", "variety_group", "age_years"})
"""Those that stay open only if the policy was issued without them."""
NOT_DECLARED = frozenset({"ceiling_kg", "complementary_kg"})
"""A parcel's fields that come from its history or from an amendment, not from a draft."""


def check_edit(record: PolicyRecord, declaration: Declaration) -> None:
    """Refuse a filled, still unsaved record that its policy, as it is stored, does not admit."""
    book = current_rulebook(declaration.plan)
    if isinstance(record, Declaration):
        refuse_if_closed(declaration)
        if problems := declaration_problems(record, book):
            raise Refused(problems)
    elif isinstance(record, Installation):
        check_installation(record, declaration, book)
    elif is_correction(record, declaration):
        keep_place(record, SigpacReference.parse(record.sigpac) if record.sigpac else None)
        if "comarca" in changed_fields(record):
            _check_corrected_comarca(record)
        _check_filled(record, declaration, book)
    elif not declaration.is_draft:
        check_parcel(record, declaration, book, changed_fields(record))


def changed_fields(record: PolicyRecord) -> set[str]:
    """Those that differ from the stored record or, in a new one, from their defaults."""
    model = type(record)
    stored = model.objects.get(pk=record.pk) if record.pk else model()
    fields = model._meta.concrete_fields
    return {
        field.name for field in fields if field.value_from_object(record) != field.value_from_object(stored)
    }


def is_correction(parcel: InsuredParcel, declaration: Declaration) -> bool:
    return bool(parcel.pk) and is_closed(declaration) and changed_fields(parcel) <= correctable_fields(parcel)


def correctable_fields(parcel: InsuredParcel) -> frozenset[str]:
    """Of a stored parcel of an issued policy. A blank that was filled wrongly can be filled again."""
    contract = Declaration.history.filter(id=parcel.declaration_id).exclude(state=Declaration.State.DRAFT)
    issued_at = contract.order_by("history_date").values_list("history_date", flat=True).first()
    versions = parcel.history.order_by("history_date", "history_id").values(*FILLABLE)
    as_issued = versions.filter(history_date__lte=issued_at).last() if issued_at else None
    now = InsuredParcel.objects.values(*FILLABLE).get(pk=parcel.pk)
    declared = as_issued or versions.first() or now
    return CORRECTABLE | {name for name in FILLABLE if {declared[name], now[name]} & {None, ""}}


def is_closed(declaration: Declaration) -> bool:
    """Whether its terms are a contract made here. One that came in force by file stays open to edits."""
    if declaration.state == Declaration.State.IN_FORCE:
        return Receipt.objects.filter(declaration=declaration, kind=Receipt.Kind.PREMIUM).exists()
    return not declaration.is_draft


def closed_notice(declaration: Declaration) -> str:
    message = _(
        "La póliza %(policy)s ya está emitida: no se edita ni se borra. "
        "Mientras esté en vigor, se cambia con una modificación."
    )
    return message % {"policy": declaration}


def refuse_if_closed(declaration: Declaration) -> None:
    if is_closed(declaration):
        raise Refused(closed_notice(declaration))


def declaration_problems(declaration: Declaration, book: Rulebook) -> list[Problem]:
    refuse_if_closed(declaration)
    if declaration.is_draft:
        return []
    unknown = list(unknown_code(book, "modules", declaration.module, "module"))
    return unknown or _cover_problems(declaration, book)


def _cover_problems(declaration: Declaration, book: Rulebook) -> list[Problem]:
    cover = declaration_situation(book, declaration)
    complementary = bool(declaration.complementary_from)
    parcels = list(declaration.parcels.all())
    if not parcels:
        # The crop is not known yet: the choices need only suit one that the plan insures.
        crops = [cover.given(crop=crop) for crop in book["crops"].branches]
        return min((choice_problems([crop], complementary=complementary) for crop in crops), key=len)
    if not complementary and any(parcel.complementary_kg for parcel in parcels):
        message = _("Hay parcelas con kilos complementarios, que necesitan esta fecha.")
        return [Problem(message, field="complementary_from")]
    situations = {parcel.number: parcel_situation(cover, parcel) for parcel in parcels}
    return choice_problems(list(situations.values()), complementary=complementary) or _by_cause(
        (number, problem) for number, parcel in situations.items() for problem in parcel_problems(parcel)
    )


def _by_cause(found: Iterable[tuple[int, Problem]]) -> list[Problem]:
    """One problem for each cause, naming its parcels."""
    numbers: dict[str, list[str]] = {}
    for number, problem in found:
        numbers.setdefault(problem.message, []).append(str(number))
    return [
        Problem(_("%(cause)s. Parcelas: %(numbers)s.") % {"cause": cause, "numbers": ", ".join(parcels)})
        for cause, parcels in numbers.items()
    ]


def place_of(
    reference: SigpacReference | None, entered: Mapping[str, Any], changed: Collection[str]
) -> dict[str, Any]:
    """The province and municipality that a reference gives. Others entered beside it are refused."""
    if not reference:
        if not entered.get("province"):
            raise Refused(Problem(_("Indique la provincia o la referencia SIGPAC."), field="province"))
        return {}
    place = {
        "province": Province.objects.get(code=reference.province),
        "municipality": reference.municipality,
    }
    message = _("La referencia SIGPAC indica «%(value)s». Corríjala, o deje esto en blanco.")
    if problems := [
        Problem(message % {"value": value}, field=name)
        for name, value in place.items()
        if name in changed and entered.get(name) not in (None, value)
    ]:
        raise Refused(problems)
    return place


def keep_place(parcel: InsuredParcel, new: SigpacReference | None) -> None:
    """The place sets the premium and the cover, so a correction cannot move the parcel."""
    if new and (new.province != parcel.province_id or parcel.municipality not in (None, new.municipality)):
        message = _("Debe ser de la misma provincia y municipio que se declararon.")
        raise Refused(Problem(message, field="sigpac"))


def _check_corrected_comarca(parcel: InsuredParcel) -> None:
    """Any known one leaves the policy settleable: a plan is published only with terms for every comarca."""
    if not Comarca.objects.filter(province=parcel.province_id, number=parcel.comarca).exists():
        raise Refused(Problem(_("Debe ser una de las comarcas de la provincia."), field="comarca"))


def _check_filled(parcel: InsuredParcel, declaration: Declaration, book: Rulebook) -> None:
    """What is filled in must be known to the plan, and must not leave the policy's cover without terms."""
    if not (filled := changed_fields(parcel) & {*FILLABLE, "previous_module"}):
        return
    if unknown := [problem for problem in unknown_planting(parcel, book) if problem.field in filled]:
        raise Refused(unknown)
    had = set(_parcel_cover_problems(InsuredParcel.objects.get(pk=parcel.pk), declaration, book, ()))
    if problems := [it for it in _parcel_cover_problems(parcel, declaration, book, ()) if it not in had]:
        raise Refused(Problem(problem.message, field=min(filled)) for problem in problems)


def check_parcel(
    parcel: InsuredParcel, declaration: Declaration, book: Rulebook, changed: Collection[str]
) -> None:
    refuse_if_closed(declaration)
    if declaration.is_draft:
        return
    unknown = list(unknown_planting(parcel, book))
    if problems := unknown or list(_parcel_cover_problems(parcel, declaration, book, changed)):
        raise Refused(problems)


def unknown_planting(parcel: InsuredParcel, book: Rulebook) -> Iterator[Problem]:
    yield from unknown_code(book, "crops", parcel.crop, "crop")
    if parcel.variety and book["varieties"].rows:
        yield from unknown_code(book, "varieties", parcel.variety, "variety")
    if parcel.previous_module not in ("", NOT_INSURED):
        yield from unknown_code(book, "modules", parcel.previous_module, "previous_module")


def _parcel_cover_problems(
    parcel: InsuredParcel, declaration: Declaration, book: Rulebook, changed: Collection[str]
) -> Iterator[Problem]:
    complementary = bool(declaration.complementary_from)
    if parcel.complementary_kg and not complementary:
        message = _("Indique antes en la póliza la fecha de efecto del complementario.")
        yield Problem(message, field="complementary_kg")
    cover = declaration_situation(book, declaration)
    facts = parcel_situation(cover, parcel)
    others = [parcel_situation(cover, other) for other in declaration.parcels.exclude(pk=parcel.pk)]
    for problem in choice_problems([*others, facts], complementary=complementary):
        yield _as_crop_problem(problem)
    yield from parcel_problems(facts)
    if "cover_until" in changed:
        yield from end_date_objections(facts)


def _as_crop_problem(problem: Problem) -> Problem:
    """The declaration's choices are not part of a parcel: what the user can change here is the crop."""
    subject = dict(Option.choices()).get(problem.field) or problem.value
    return Problem(f"{subject}: {problem.message}" if subject else problem.message, field="crop")


def check_installation(installation: Installation, declaration: Declaration, book: Rulebook) -> None:
    refuse_if_closed(declaration)
    if declaration.is_draft:
        return
    if problems := list(unknown_code(book, "installations", installation.kind, "kind")):
        raise Refused(problems)

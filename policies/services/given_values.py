"""Values that a program gives for a declaration or one of its goods, new or stored.

A page limits its user by the fields and choices that it shows; here the same limits are refusals.
Those that return problems return what kept the history from being applied to a draft.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from common.problems import Problem, Refused
from parcels.sigpac import SigpacReference
from policies.models import Declaration, Installation, InsuredParcel
from policies.services import edit_rules
from policies.services.edits import require_edit, save_records
from policies.services.locks import locked_declaration
from policies.services.numbers import next_number, proposed_number
from tariffs.models import Plan
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.eligibility import unknown_code
from tariffs.rulebook.vocabulary import Option
from tariffs.services.rulebooks import current_rulebook

Values = Mapping[str, Any]


@transaction.atomic
def edit_declaration(*, declaration: Declaration, values: Values, by: User) -> list[Problem]:
    if declaration.pk:
        locked_declaration(declaration.pk)
    had_complementary = bool(declaration.complementary_from)
    changed = _fill(declaration, values, parent="plan", by=by)
    edit_rules.refuse_if_closed(declaration)
    book = current_rulebook(declaration.plan)
    if not declaration.number:
        # Locked, so that two drafts are not given one number.
        declaration.number = proposed_number(
            Plan.objects.select_for_update(no_key=True).get(pk=declaration.plan_id)
        )
    if declaration.is_draft and not had_complementary:
        _refuse(_not_in_a_draft(changed & {"complementary_from"}))
    _refuse(_unknown_cover(declaration, book), only=changed)
    declaration.full_clean()
    return save_records([declaration], by=by)


def _unknown_cover(declaration: Declaration, book: Rulebook) -> Iterator[Problem]:
    yield from unknown_code(book, "modules", declaration.module, "module")
    for option, code in declaration.options.items():
        if option not in set(Option):
            message = _("no existe esta elección; hay: %(names)s") % {"names": ", ".join(Option)}
            yield Problem(message, field="options", value=option)
        yield from unknown_code(book, "choices", code, "options")


@transaction.atomic
def edit_parcel(*, parcel: InsuredParcel, values: Values, by: User) -> list[Problem]:
    had_complementary = bool(parcel.complementary_kg)
    changed = _fill(parcel, values, parent="declaration", by=by)
    declaration, reference = locked_declaration(parcel.owner_id), _reference(parcel)
    if not edit_rules.is_correction(parcel, declaration):
        edit_rules.refuse_if_closed(declaration)
        if declaration.is_draft:
            barred = {"ceiling_kg"} if had_complementary else edit_rules.NOT_DECLARED
            _refuse(_not_in_a_draft(changed & barred))
        elif "measures" in changed:
            raise Refused(Problem(_("Solo se cambian en un borrador."), field="measures"))
        _complete(parcel, reference, changed)
        book = current_rulebook(declaration.plan)
        _refuse(_unknown_codes(parcel, book), only=changed)
        parcel.full_clean()
    return save_records([parcel], by=by)


def _reference(parcel: InsuredParcel) -> SigpacReference | None:
    if not parcel.sigpac:
        return None
    try:
        reference = SigpacReference.parse(parcel.sigpac)
    except Refused as refusal:
        raise Refused(replace(problem, field="sigpac") for problem in refusal.problems) from None
    parcel.sigpac = str(reference)
    return reference


def _complete(parcel: InsuredParcel, reference: SigpacReference | None, changed: Collection[str]) -> None:
    entered = {name: getattr(parcel, name, None) for name in ("province", "municipality")}
    for name, value in edit_rules.place_of(reference, entered, changed).items():
        setattr(parcel, name, value)
    parcel.number = parcel.number or next_number(parcel)


def _unknown_codes(parcel: InsuredParcel, book: Rulebook) -> Iterator[Problem]:
    yield from edit_rules.unknown_planting(parcel, book)
    for code in parcel.measures:
        yield from unknown_code(book, "measures", code, "measures")


@transaction.atomic
def edit_installation(*, installation: Installation, values: Values, by: User) -> None:
    changed = _fill(installation, values, parent="parcel", by=by)
    declaration = locked_declaration(installation.owner_id)
    book = current_rulebook(declaration.plan)
    edit_rules.refuse_if_closed(declaration)
    _refuse(unknown_code(book, "installations", installation.kind, "kind"), only=changed)
    if not installation.pk and "number" not in values:
        installation.number = next_number(installation)
    installation.full_clean()
    save_records([installation], by=by)


def _fill(record: edit_rules.PolicyRecord, values: Values, *, parent: str, by: User) -> set[str]:
    """Returns the names of the fields that change."""
    require_edit(record, by)
    changed = {name for name, value in values.items() if getattr(record, name, None) != value}
    if record.pk and parent in changed:
        raise Refused(Problem(_("No se puede cambiar: cree otro registro."), field=parent))
    for name in changed:
        setattr(record, name, values[name])
    return changed


def _not_in_a_draft(names: Collection[str]) -> list[Problem]:
    return [Problem(_("No se declara en un borrador. Quítelo."), field=name) for name in sorted(names)]


def _refuse(problems: Iterable[Problem], only: Collection[str] | None = None) -> None:
    """With `only`, a stored code that the plan has since dropped does not block other edits."""
    if found := [problem for problem in problems if only is None or problem.field in only]:
        raise Refused(found)

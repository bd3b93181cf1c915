"""A request to amend a policy, read into one line for each parcel that changes."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from common import formats
from common.problems import Problem, Refused
from policies.models import Declaration, InsuredParcel
from policies.models.amendments import AmendedParcel
from policies.services.amended_parcels import parcel_fields
from tariffs.rulebook.eligibility import unknown_code
from tariffs.rulebook.tables.amendments import AmendmentKind, Insurance
from tariffs.services.rulebooks import current_rulebook


@dataclass(frozen=True)
class Request:
    kind: AmendmentKind
    insurance: Insurance
    received_on: date
    quantities: Mapping[int, Decimal]
    """The new kilos or seedlings of that insurance, by parcel number. Zero withdraws the production."""
    new_parcels: Sequence[InsuredParcel] = ()
    """Unsaved, with neither declaration nor number."""


def lines_of(declaration: Declaration, request: Request) -> list[AmendedParcel]:
    parcels = {parcel.number: parcel for parcel in declaration.parcels.all()}
    problems, lines = list(_request_problems(declaration, request)), []
    for number, quantity in sorted(request.quantities.items()):
        if not (parcel := parcels.get(number)):
            problems.append(Problem(_("la póliza no tiene esta parcela"), field=_place(number)))
            continue
        field = _field(parcel, request.insurance)
        if faults := _quantity_faults(parcel, field, quantity):
            problems += [Problem(fault, field=_place(number)) for fault in faults]
        elif quantity != (before := Decimal(getattr(parcel, field))):
            lines.append(AmendedParcel(number, field, before, quantity, parcel.price))
    for number, parcel in enumerate(request.new_parcels, max(parcels, default=0) + 1):
        if faults := _new_parcel_faults(declaration, parcel):
            problems += [Problem(fault, field=_place(number)) for fault in faults]
            continue
        field = _field(parcel, Insurance.PRINCIPAL)
        quantity = Decimal(getattr(parcel, field))
        lines.append(AmendedParcel(number, field, Decimal(0), quantity, parcel.price, parcel_fields(parcel)))
    if problems or not lines:
        raise Refused(problems or _("No cambia ninguna parcela: indique al menos una cantidad nueva."))
    return lines


def _request_problems(declaration: Declaration, request: Request) -> Iterator[Problem]:
    if request.received_on > timezone.localdate():
        yield Problem(_("No puede ser una fecha futura."), field="received_on")
    if declaration.contracted_on and request.received_on < declaration.contracted_on:
        message = _("No puede ser anterior a la contratación, el %(day)s.")
        yield Problem(message % {"day": formats.day(declaration.contracted_on)}, field="received_on")
    if request.new_parcels and (request.kind, request.insurance) != (
        AmendmentKind.MODIFICATION,
        Insurance.PRINCIPAL,
    ):
        yield Problem(_("Solo una modificación del seguro principal da de alta parcelas nuevas."))


def _place(number: int) -> str:
    return _("Parcela %(number)s") % {"number": number}


def _field(parcel: InsuredParcel, insurance: Insurance) -> str:
    if insurance is Insurance.COMPLEMENTARY:
        return "complementary_kg"
    return "insured_kg" if parcel.seedlings is None else "seedlings"


def _quantity_faults(parcel: InsuredParcel, field: str, quantity: Decimal) -> list[str]:
    if field == "complementary_kg" and quantity and not parcel.insured_kg:
        return [_("el complementario solo cubre parcelas con producción en el seguro principal")]
    if field == "insured_kg" and not quantity and parcel.complementary_kg:
        return [_("dé de baja antes su complementario")]
    if field == "seedlings" and quantity != quantity.to_integral_value():
        return [_("los plantones son un número entero")]
    try:
        InsuredParcel._meta.get_field(field).clean(quantity, parcel)  # type: ignore[union-attr]
    except ValidationError as error:
        return error.messages
    return []


def _new_parcel_faults(declaration: Declaration, parcel: InsuredParcel) -> list[str]:
    if parcel.complementary_kg:
        return [_("una parcela nueva no lleva complementario")]
    try:
        copy(parcel).full_clean(exclude=["declaration", "number"])
    except ValidationError as error:
        return error.messages
    return [
        str(problem) for problem in unknown_code(current_rulebook(declaration.plan), "crops", parcel.crop, "")
    ]

"""The comarca of an issued policy's parcel, which only a second person may correct."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import takewhile

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from common import formats
from common.problems import Problem, Refused
from policies.models import Amendment, Declaration, InsuredParcel
from policies.services.edit_rules import PolicyRecord, changed_fields, is_closed
from policies.services.receipts import premium_receipt, proposal_under
from policies.underwriting import premium


def corrected_parcels(records: Iterable[PolicyRecord], declaration: Declaration) -> list[InsuredParcel]:
    """Those whose comarca is about to change in an issued policy."""
    if not is_closed(declaration):
        return []
    parcels = [record for record in records if isinstance(record, InsuredParcel) and record.pk]
    return [parcel for parcel in parcels if "comarca" in changed_fields(parcel)]


def comarca_author(parcel: InsuredParcel) -> int | None:
    """The id of the user who entered the stored comarca. None if a command did."""
    newest_first = parcel.history.order_by("-history_date", "-history_id")
    versions = list(newest_first.values_list("province", "comarca", "history_user"))
    with_it = list(takewhile(lambda version: version[:2] == versions[0][:2], versions))
    if len(with_it) == len(versions):
        # An amendment's parcel is stored by whoever records its payment, but was typed by whoever asked.
        for amendment in Amendment.objects.filter(declaration=parcel.declaration_id).order_by("-pk"):
            is_adding = any(line.new and line.parcel == parcel.number for line in amendment.lines)
            if is_adding:
                return amendment.requested_by_id
    return with_it[-1][2] if with_it else None


def own_comarca_notice() -> str:
    return _("Usted anotó esta comarca, y la póliza está emitida: debe corregirla otra persona.")


def require_second_person(parcel: InsuredParcel, by: User) -> None:
    if comarca_author(parcel) == by.pk:
        raise Refused(Problem(own_comarca_notice(), field="comarca"))


def premium_as_it_stands(declaration: Declaration) -> Decimal | None:
    """The holder's part under the tariff of the policy's receipt, if there is one and it has the rates."""
    if not (receipt := premium_receipt(declaration)):
        return None
    try:
        return premium.quote(proposal_under(declaration, receipt.version)).holder_pays
    except Refused:
        return None


def premium_warnings(before: Decimal | None, after: Decimal | None) -> list[Problem]:
    if before is None or after is None or before == after:
        return []
    message = _(
        "Con la comarca corregida, el asegurado pagaría %(after)s de prima en vez de %(before)s. "
        "El recibo no se recalcula."
    )
    return [Problem(message % {"before": formats.euros(before), "after": formats.euros(after)})]

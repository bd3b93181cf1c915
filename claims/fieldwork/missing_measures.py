"""A preventive measure that was declared and is not there leads to the equity rule (13ª)."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from claims.fieldwork.appraisals import save_appraised
from claims.models import Findings
from common.permissions import require_permission
from common.problems import Problem, Refused
from policies.models import Declaration
from policies.services.locks import locked_declaration
from policies.services.receipts import premium_receipt, proposal_under
from policies.underwriting.premium import quote
from policies.underwriting.proposal import Proposal

Missing = Mapping[int, Collection[str]]
"""The codes of the measures that were not found, by parcel number."""

_LONGEST_REASON = 100


@transaction.atomic
def record_missing_measures(*, declaration: Declaration, missing: Missing, by: User) -> Findings:
    """Sets the net premiums agreed and due, by the receipt's tariff, in place of any noted before."""
    require_permission(by, "claims.change_findings")
    declaration = locked_declaration(declaration.pk)
    receipt = premium_receipt(declaration)
    if not receipt or declaration.state != Declaration.State.IN_FORCE:
        raise Refused(
            _("Hace falta una póliza en vigor con recibo. Anote las dos primas en sus incumplimientos.")
        )
    declared = proposal_under(declaration, receipt.version)
    paid, due = _net_premium(declared), _net_premium(_without(declared, missing))
    if due <= paid:
        raise Refused(_("Esas medidas no rebajaron la prima, así que no procede la regla de equidad."))
    findings = Findings.objects.filter(declaration=declaration).first() or Findings(declaration=declaration)
    findings.premium_paid, findings.premium_due = paid, due
    numbers = ", ".join(str(number) for number in sorted(missing) if missing[number])
    reason = gettext_noop("Parcelas en las que faltan medidas preventivas") + f": {numbers}"
    vars(findings).update(_change_reason=reason[:_LONGEST_REASON])
    save_appraised(findings, by=by)
    return findings


def _net_premium(proposal: Proposal) -> Decimal:
    return quote(proposal).net_premium + quote(proposal, complementary=True).net_premium


def _without(proposal: Proposal, missing: Missing) -> Proposal:
    declared = {parcel.number: parcel.measures for parcel in proposal.parcels}
    problems = [
        Problem(_("la parcela %(number)d no declara esta medida") % {"number": number}, value=code)
        for number, codes in missing.items()
        for code in codes
        if code not in declared.get(number, ())
    ]
    if problems:
        raise Refused(problems)
    parcels = tuple(
        replace(parcel, measures=tuple(m for m in parcel.measures if m not in missing.get(parcel.number, ())))
        for parcel in proposal.parcels
    )
    return replace(proposal, parcels=parcels)

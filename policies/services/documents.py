"""The declaration with its premium, as pages and the PDF show it."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from typing import Any

from common.kept_pdf import kept_pdf
from common.languages import speaking
from common.pdf import render_pdf
from common.problems import Refused
from policies.models import Declaration, Receipt
from policies.services.particulars import particulars_of, worded_particulars
from policies.services.proposals import proposal_of
from policies.services.receipts import premium_receipt
from policies.underwriting.premium import quote
from policies.underwriting.premium_wording import worded_quote
from tariffs.rulebook.steps import as_json
from tariffs.rulebook.tables.payment import PaymentMethod
from tariffs.rulebook.tables.premiums import RateGroup
from tariffs.rulebook.vocabulary import Option
from tariffs.services.rulebooks import current_rulebook


def premium_of(declaration: Declaration) -> dict[str, Any]:
    """Its receipt's quote, or else today's, or else the problems that prevent one."""
    if receipt := premium_receipt(declaration):
        return {"receipt": receipt, "quote": worded_quote(receipt.quote)}
    try:
        proposal = proposal_of(declaration)
        return {"quote": worded_quote(as_json(quote(proposal)))} if proposal.parcels else {}
    except Refused as refusal:
        return {"problems": refusal.problems}


def declaration_pdf(declaration: Declaration) -> bytes:
    """Watermarked until it has a receipt."""
    with speaking(declaration.holder.language):
        premium = premium_of(declaration)
        if "receipt" in premium:
            return receipt_pdf(premium["receipt"])
        particulars = particulars_of(declaration, current_rulebook(declaration.plan))
        return _render(particulars, is_draft=declaration.state == Declaration.State.DRAFT, **premium)


def receipt_pdf(receipt: Receipt) -> bytes:
    def render() -> bytes:
        return _render(
            _insured_by(receipt), receipt=receipt, quote=worded_quote(receipt.quote), **_payment(receipt)
        )

    with speaking(receipt.particulars["holder"].get("language")):
        return kept_pdf(receipt, f"{receipt.reference}.pdf", render)


def _insured_by(receipt: Receipt) -> dict[str, Any]:
    """A complementary receipt lists the kilos that it charges for, and no others."""
    if receipt.kind != Receipt.Kind.COMPLEMENTARY:
        return receipt.particulars
    alone = {"was_adjusted": False, "has_complementary": False, "installations": []}
    values = {line["parcel"]: Fraction(line["value"]) for line in receipt.quote["lines"]}
    parcels = [
        parcel | alone | {"insured_kg": values[parcel["number"]] / Fraction(parcel["price"])}
        for parcel in receipt.particulars["parcels"]
        if parcel["number"] in values
    ]
    return receipt.particulars | {"parcels": parcels}


def _payment(receipt: Receipt) -> dict[str, Any]:
    charges = list(receipt.charges.all())
    return {
        "terms": getattr(receipt.declaration, "payment_terms", None),
        "charges": charges,
        "by_transfer": any(
            charge.method == PaymentMethod.TRANSFER and charge.amount > 0 for charge in charges
        ),
    }


def _render(particulars: dict[str, Any], **context: Any) -> bytes:
    particulars = worded_particulars(particulars)
    lines = defaultdict(list)
    for line in context["quote"]["lines"] if "quote" in context else ():
        lines[line["parcel"], line["installation"]].append(line | {"group": RateGroup(line["group"]).label})
    parcels = [
        parcel | _priced(lines[parcel["number"], None]) | {"value": _value(parcel)}
        for parcel in particulars["parcels"]
    ]
    installations = [
        item | _priced(lines[parcel["number"], item["number"]]) | {"parcel": parcel["number"]}
        for parcel in parcels
        for item in parcel["installations"]
    ]
    options = particulars["options"]
    context |= {
        "policy": particulars,
        "choices": [(option.label, options[option]) for option in Option if option in options],
        "parcels": parcels,
        "installations": installations,
        "area_ha": sum(Decimal(parcel["area_ha"]) for parcel in parcels),
        "value": sum(parcel["value"] for parcel in parcels),
        "parcels_net": _priced(parcels)["net"],
    }
    return render_pdf("policies/declaration_pdf.html", context, stylesheets=("pedrisco/declaration.css",))


def _priced(lines: list[dict[str, Any]]) -> dict[str, Any]:
    amounts = [Decimal(line["net"]) for line in lines if line["net"] is not None]
    return {"lines": lines, "net": sum(amounts) if amounts else None}


def _value(parcel: dict[str, Any]) -> Fraction:
    return Fraction(parcel["insured_kg"] or parcel["seedlings"] or 0) * Fraction(parcel["price"])

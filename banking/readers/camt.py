"""camt.053 and camt.054: statements and notices. Only booked entries count."""

from dataclasses import replace
from decimal import Decimal
from xml.etree.ElementTree import Element

from banking.readers import markup
from banking.readers.records import Entry, Kind, Line, Statement

_FORMATS = {"Stmt": "camt.053", "Ntfctn": "camt.054"}
_SIGNS = {"CRDT": 1, "DBIT": -1}
_WORDS = ("RmtInf/Ustrd", "RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Strd/AddtlRmtInf", "AddtlTxInf")


def read(message: Element) -> list[Statement]:
    return [_statement(part) for part in message if part.tag in _FORMATS]


def _statement(part: Element) -> Statement:
    if not (account := markup.text(part, "Acct/Id/IBAN", "Acct/Id/Othr/Id")):
        raise markup.unreadable("Acct")
    entries = tuple(_entry(entry) for entry in part.iterfind("Ntry") if _is_booked(entry))
    return Statement(_FORMATS[part.tag], account.replace(" ", "").upper(), entries)


def _is_booked(entry: Element) -> bool:
    if not (status := markup.text(entry, "Sts", "Sts/Cd", "Sts/Prtry")):
        raise markup.unreadable("Sts")
    return status == "BOOK"


def _entry(entry: Element) -> Entry:
    direction = markup.text(entry, "CdtDbtInd")
    if direction not in _SIGNS:
        raise markup.unreadable("CdtDbtInd", direction)
    total = _SIGNS[direction] * markup.euros(markup.text(entry, "Amt"), "Amt")
    currency = entry.findall("Amt")[0].get("Ccy", "EUR")
    whole = Line(
        Kind.MOVEMENT,
        markup.day(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm"),
        total,
        charges=_charges(entry),
        message_id=markup.text(entry, "NtryDtls/Btch/MsgId"),
        block_id=markup.text(entry, "NtryDtls/Btch/PmtInfId"),
        is_reversal=markup.text(entry, "RvslInd") in ("true", "1"),
        text=markup.text(entry, "AddtlNtryInf"),
        bank_reference=markup.text(entry, "AcctSvcrRef"),
    )
    details = entry.findall("NtryDtls/TxDtls")
    if len(details) == 1 and markup.text(entry, "NtryDtls/Btch/NbOfTxs") in ("", "1"):
        return Entry((_detailed(whole, details[0], total),), currency)
    return Entry(_itemised(whole, total, details, _SIGNS[direction]) or (whole,), currency)


def _itemised(whole: Line, total: Decimal, details: list[Element], sign: int) -> tuple[Line, ...]:
    """Empty if the details lack their amounts. What they leave unexplained, such as a fee, is one more."""
    lines, shared = [], replace(whole, charges=Decimal(0), text="")
    for detail in details:
        amount = markup.amount(detail, "Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt")
        if amount is None:
            return ()
        amount *= _SIGNS.get(markup.text(detail, "CdtDbtInd"), sign)
        lines.append(_detailed(shared, detail, amount))
        total -= amount
    return (*lines, replace(whole, amount=total)) if total else tuple(lines)


def _detailed(whole: Line, detail: Element, amount: Decimal) -> Line:
    codes = tuple(markup.texts(detail, "RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry"))
    is_reversal = whole.is_reversal or detail.find("RtrInf") is not None
    # A return keeps the roles of the order that it sends back.
    role = "Dbtr" if (amount > 0) != is_reversal else "Cdtr"
    return replace(
        whole,
        amount=amount,
        charges=_charges(detail) or whole.charges,
        end_to_end_id=markup.text(detail, "Refs/EndToEndId"),
        message_id=markup.text(detail, "Refs/MsgId") or whole.message_id,
        block_id=markup.text(detail, "Refs/PmtInfId") or whole.block_id,
        codes=codes,
        is_reversal=is_reversal,
        party=markup.text(detail, f"RltdPties/{role}/Nm", f"RltdPties/{role}/Pty/Nm"),
        text=" ".join([*markup.texts(detail, *_WORDS, "RtrInf/AddtlInf"), whole.text]).strip(),
        bank_reference=markup.text(detail, "Refs/AcctSvcrRef") or whole.bank_reference,
    )


def _charges(element: Element) -> Decimal:
    """Version .02 repeats `Chrgs`, and later ones repeat `Rcrd` inside it."""
    records = [*element.iterfind("Chrgs"), *element.iterfind("Chrgs/Rcrd")]
    itemised = sum((markup.amount(record, "Amt") or Decimal(0) for record in records), Decimal(0))
    return itemised or markup.amount(element, "Chrgs/TtlChrgsAndTaxAmt") or Decimal(0)

"""pain.002: the status of a file, of its blocks or of their lines."""

from dataclasses import replace
from datetime import date
from xml.etree.ElementTree import Element

from banking.readers import markup
from banking.readers.records import Entry, Kind, Line, Statement

# Any other status, such as received, technically valid or partly accepted, settles nothing.
_KINDS = {"RJCT": Kind.REJECTION} | dict.fromkeys(("ACCP", "ACSP", "ACSC", "ACCC", "ACWC"), Kind.ACCEPTANCE)


def read(report: Element) -> list[Statement]:
    day, group = markup.day(report, "GrpHdr/CreDtTm"), report.find("OrgnlGrpInfAndSts")
    if group is None:
        raise markup.unreadable("OrgnlGrpInfAndSts")
    whole = _status(group, "GrpSts", day, message_id=markup.text(group, "OrgnlMsgId"))
    is_partial = markup.text(group, "GrpSts") == "PART"
    blocks = report.iterfind("OrgnlPmtInfAndSts")
    lines = [line for block in blocks for line in _block(block, whole, is_partial)]
    return [Statement("pain.002", "", tuple(Entry((line,)) for line in _outcome(whole, lines)))]


def _block(block: Element, whole: Line, is_partial: bool) -> list[Line]:
    names = {"message_id": whole.message_id, "block_id": markup.text(block, "OrgnlPmtInfId")}
    status = _status(block, "PmtInfSts", whole.day, **names)
    if whole.kind == Kind.REJECTION and not markup.text(block, "PmtInfSts"):
        status = replace(status, kind=whole.kind)
    lines = []
    for order in block.iterfind("TxInfAndSts"):
        if not (end_to_end_id := markup.text(order, "OrgnlEndToEndId", "OrgnlInstrId", "StsId")):
            raise markup.unreadable("OrgnlEndToEndId")
        line = _status(order, "TxSts", whole.day, end_to_end_id=end_to_end_id, **names)
        lines.append(line if markup.text(order, "TxSts") else replace(line, kind=status.kind))
    return lines if is_partial and lines else _outcome(status, lines)


def _outcome(whole: Line, parts: list[Line]) -> list[Line]:
    """What is rejected whole is one line, with the reasons of its parts, unless some part was accepted."""
    if whole.kind == Kind.REJECTION and all(part.kind != Kind.ACCEPTANCE for part in parts):
        codes = dict.fromkeys(code for line in (whole, *parts) for code in line.codes)
        return [replace(whole, codes=tuple(codes))]
    if whole.kind == Kind.ACCEPTANCE:
        return [whole, *(part for part in parts if part.kind == Kind.REJECTION)]
    return parts or [whole]


def _status(element: Element, tag: str, day: date, **names: str) -> Line:
    return Line(
        _KINDS.get(markup.text(element, tag), Kind.PENDING),
        day,
        markup.amount(element, "OrgnlTxRef/Amt/InstdAmt", "OrgnlTxRef/IntrBkSttlmAmt", "OrgnlCtrlSum"),
        codes=tuple(markup.texts(element, "StsRsnInf/Rsn/Cd", "StsRsnInf/Rsn/Prtry")),
        text=" ".join(markup.texts(element, "StsRsnInf/AddtlInf", "OrgnlTxRef/RmtInf/Ustrd")),
        message_id=names["message_id"],
        block_id=names.get("block_id", ""),
        end_to_end_id=names.get("end_to_end_id", ""),
    )

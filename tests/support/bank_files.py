"""What a bank would answer about our own batches. An order is a `Transfer` or a `Debit`.

load(pain002(batch, rejected={transfer: "AC04"}))
load(camt053(booked(batch), returned(debit, "AM04"), credit("812.40", "Recibo R-000001")))
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from django.utils import timezone

from banking.loads import load_bank_file
from policies.models import Debit, DebitBatch, Insurer
from tests.support.payments import texts


@dataclass(frozen=True)
class Movement:
    """Positive, it comes in. With `details`, it is their sum."""

    amount: Decimal
    text: str = ""
    on: date | None = None
    end_to_end_id: str = ""
    message_id: str = ""
    code: str = ""
    charges: Decimal = Decimal(0)
    reference: str = ""
    status: str = "BOOK"
    is_reversal: bool = False
    details: tuple = ()

    @property
    def day(self):
        return self.on or timezone.localdate()


def credit(amount, text="", **fields):
    return Movement(Decimal(amount), text, **fields)


def fee(amount="3.50", **fields):
    return Movement(-Decimal(amount), "COMISIÓN DE MANTENIMIENTO", **fields)


def paid(order, **fields):
    amount = order.amount if isinstance(order, Debit) else -order.amount
    return Movement(**{"amount": amount, "end_to_end_id": order.end_to_end_id.hex} | fields)


def returned(order, code="AC04", charges=0, **fields):
    amount = -paid(order).amount - Decimal(charges)
    return paid(order, **{"amount": amount, "code": code, "charges": Decimal(charges)} | fields)


def together(*details, **fields):
    return Movement(sum(detail.amount for detail in details), details=details, **fields)


def _name_of(batch):
    """An older batch has it only in its file."""
    return batch.message_id or texts(Path(batch.file.path).read_bytes(), "MsgId")[0]


def booked(batch, *, named=True, less=(), **fields):
    """As one sum, `less` some orders. Unless it is `named`, only its total and its day tell which it is."""
    total = batch.total - sum(order.amount for order in less)
    is_debit = isinstance(batch, DebitBatch)
    own = {"on": batch.collection_on if is_debit else batch.execution_on, "text": "REMESA SEPA"}
    own["message_id"] = _name_of(batch) if named else ""
    return Movement(total if is_debit else -total, **own | fields)


def _tag(name, *content):
    """Nothing, if it would be empty."""
    for part in reversed(name.split("/")):
        inner = "".join(map(str, content))
        content = [f"<{part}>{inner}</{part}>" if inner else ""]
    return content[0]


def _money(name, amount):
    return f'<{name} Ccy="EUR">{abs(amount):.2f}</{name}>'


def _document(schema, message, on, *content):
    header = _tag(
        "GrpHdr", _tag("MsgId", "BANCO-1"), _tag("CreDtTm", f"{on or timezone.localdate()}T07:30:00")
    )
    opening = (
        f'<?xml version="1.0" encoding="UTF-8"?><Document xmlns="urn:iso:std:iso:20022:tech:xsd:{schema}">'
    )
    return f"{opening}{_tag(message, header, *content)}</Document>".encode()


def pain002(batch, status=None, *, rejected=None, code="", version="03", on=None, level="group"):
    """`rejected` gives each order's code. `status` is of the whole file or, by `level`, of its "block"."""
    status, reason = status or ("PART" if rejected else "ACCP"), _tag("StsRsnInf/Rsn/Cd", code)
    lines = [
        _tag(
            "TxInfAndSts",
            _tag("OrgnlEndToEndId", order.end_to_end_id.hex),
            _tag("TxSts", "RJCT"),
            _tag("StsRsnInf/Rsn/Cd", why),
            _tag("OrgnlTxRef/Amt", _money("InstdAmt", order.amount)),
        )
        for order, why in (rejected or {}).items()
    ]
    group = _tag(
        "OrgnlGrpInfAndSts",
        _tag("OrgnlMsgId", _name_of(batch)),
        _tag("OrgnlMsgNmId", "pain.008.001.02" if isinstance(batch, DebitBatch) else "pain.001.001.03"),
        _tag("OrgnlCtrlSum", batch.total),
        _tag("GrpSts", status) + reason if level == "group" else "",
    )
    own = _tag("PmtInfSts", status) + reason if level == "block" else ""
    block = _tag("OrgnlPmtInfAndSts", _tag("OrgnlPmtInfId", _name_of(batch)), own, *lines)
    return _document(f"pain.002.001.{version}", "CstmrPmtStsRpt", on, group, block if own or lines else "")


def _detail(movement, is_old):
    fees = _money("Amt", movement.charges) if movement.charges else ""
    return _tag(
        "TxDtls",
        _tag("Refs/EndToEndId", movement.end_to_end_id or "NOTPROVIDED"),
        _tag("AmtDtls/TxAmt", _money("Amt", movement.amount)) if is_old else _money("Amt", movement.amount),
        _tag("Chrgs" if is_old else "Chrgs/Rcrd", fees),
        _tag("RmtInf/Ustrd", escape(movement.text)),
        _tag("RtrInf/Rsn/Cd", movement.code),
    )


def _entry(movement, version):
    details = movement.details or ([] if movement.message_id else [movement])
    return _tag(
        "Ntry",
        _money("Amt", movement.amount),
        _tag("CdtDbtInd", "CRDT" if movement.amount > 0 else "DBIT"),
        _tag("RvslInd", "true" if movement.is_reversal else ""),
        _tag("Sts" if version < "07" else "Sts/Cd", movement.status),
        _tag("BookgDt/Dt", movement.day),
        _tag("ValDt/Dt", movement.day),
        _tag("AcctSvcrRef", movement.reference),
        _tag("BkTxCd/Prtry/Cd", "04"),
        _tag(
            "NtryDtls",
            _tag("Btch/PmtInfId", movement.message_id),
            *(_detail(detail, version == "02") for detail in details),
        ),
    )


def _camt(schema, message, part, movements, iban, version):
    account = _tag("Acct/Id/IBAN", iban or Insurer.current().iban)
    body = _tag(part, _tag("Id", "1"), account, *(_entry(movement, version) for movement in movements))
    return _document(f"{schema}.001.{version}", message, None, body)


def camt053(*movements, iban=None, version="02"):
    return _camt("camt.053", "BkToCstmrStmt", "Stmt", movements, iban, version)


def camt054(*movements, iban=None, version="08"):
    return _camt("camt.054", "BkToCstmrDbtCdtNtfctn", "Ntfctn", movements, iban, version)


def _cents(amount):
    return f"{int(abs(amount) * 100):014}"


def norma43(*movements, iban=None, encoding="cp850", line_end="\r\n"):
    """It has no details, and gives the ids and the code among the words of the concept."""
    iban = iban or Insurer.current().iban
    account, days = iban[4:12] + iban[14:], [it.day for it in movements] or [timezone.localdate()]
    records = [f"11{account}{min(days):%y%m%d}{max(days):%y%m%d}2{_cents(0)}9783MUTUA"]
    for it in movements:
        side = 2 if it.amount > 0 else 1
        records.append(
            f"22    {iban[8:12]}{it.day:%y%m%d}{it.day:%y%m%d}04000{side}{_cents(it.amount)}{0:022}"
        )
        words = " ".join(filter(None, (it.text, it.end_to_end_id.upper(), it.message_id, it.code)))
        records += [
            f"23{start // 76 + 1:02}{words[start : start + 76]}" for start in range(0, len(words), 76)
        ]
    sides = [[it.amount for it in movements if (it.amount > 0) == comes_in] for comes_in in (False, True)]
    totals = "".join(f"{len(side):05}{_cents(sum(side))}" for side in sides)
    balance = sum(it.amount for it in movements)
    records.append(f"33{account}{totals}{1 if balance < 0 else 2}{_cents(balance)}978")
    records.append(f"88{'9' * 18}{len(records):06}")
    return "".join(record.ljust(80) + line_end for record in records).encode(encoding)


def zipped(*files):
    buffer = BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        for number, content in enumerate(files, 1):
            archive.writestr(f"banco/{number:04}.txt", content)
    return buffer.getvalue()


def load(content, by=None, **options):
    return load_bank_file(content=content, name="banco.txt", by=by, **options)


def one_of_each(world, root):
    """A file and a line, for the walk over every route."""
    done = load(pain002(SimpleNamespace(message_id="AJENO-1", total=Decimal(10)), "RJCT", code="FF01"))
    return [done.file, *done.lines]

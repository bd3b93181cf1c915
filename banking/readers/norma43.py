"""Norma 43: the Spanish banks' statement, in records of 80 characters."""

import re
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from stdnum.es import ccc

from banking.readers.records import Entry, Kind, Line, Statement
from common.problems import Refused
from common.tables.encodings import decode
from common.translation import gettext as _

_WIDTH = 80
_OPENING = re.compile(rb"(\xef\xbb\xbf)?\s*(11[0-9]{30}|00[0-9]{10})|\xf1\xf1[\xf0-\xf9]{30}")
_EURO = "978"


@dataclass
class _Account:
    header: str
    movements: list[tuple[Line, list[str]]] = field(default_factory=list)
    """Each with its references, and then its complementary concepts."""


def recognises(content: bytes) -> bool:
    return bool(_OPENING.match(content))


def read(content: bytes) -> list[Statement]:
    """The count in the last record is not checked, since banks disagree on what it includes."""
    statements, account, code = [], None, ""
    for number, record in enumerate(_records(content), 1):
        try:
            match (code := record[:2]), account:
                case (("00" | "88"), None):
                    pass
                case "11", None:
                    account = _Account(record)
                case "22", _Account(movements=movements):
                    movements.append((_movement(record), [f"{record[52:64].lstrip('0')} {record[64:]} "]))
                case (("23" | "24"), _Account(movements=[*_earlier, (_line, words)])):
                    words.append(record[4:] if code == "23" else "")
                case "33", _Account() as finished:
                    statements.append(_closed(finished, record))
                    account = None
                case _:
                    raise ValueError(code)
        except ValueError:
            message = _("El registro %(number)d no sigue la Norma 43. Descargue de nuevo el extracto.")
            raise Refused(message % {"number": number}) from None
    if code != "88":
        raise Refused(_("El extracto está incompleto: le falta el registro final. Descárguelo de nuevo."))
    return statements


def _records(content: bytes) -> list[str]:
    try:
        text = content.decode("cp500" if content.startswith(b"\xf1") else "utf-8-sig")
    except UnicodeDecodeError:
        text = decode(content)
    rows = (
        row.rstrip() for row in re.split("[\r\n\x85]", text.replace("\0", " ").rstrip().removesuffix("\x1a"))
    )
    return [row[start : start + _WIDTH].ljust(_WIDTH) for row in rows for start in range(0, len(row), _WIDTH)]


def _movement(record: str) -> Line:
    if record[27] not in "12":
        raise ValueError(record[27])
    year, month, day = (_number(record[start : start + 2]) for start in (10, 12, 14))
    return Line(
        Kind.MOVEMENT,
        date(2000 + year, month, day),
        _signed(record[27:42]),
        # The common concepts of returns and of cancelled entries.
        is_reversal=record[22:24] in ("14", "98"),
        bank_reference=record[42:52].strip().lstrip("0"),
    )


def _closed(account: _Account, totals: str) -> Statement:
    header = account.header
    amounts = [line.amount or Decimal(0) for line, _words in account.movements]
    _number(number := header[2:20])
    stated = (totals[2:20], _number(totals[20:25]) + _number(totals[39:44]), _signed(totals[58:73]))
    if (
        stated != (number, len(amounts), _signed(header[32:47]) + sum(amounts))
        or _euros(totals[25:39]) != -sum(amount for amount in amounts if amount < 0)
        or _euros(totals[44:58]) != sum(amount for amount in amounts if amount > 0)
    ):
        message = _(
            "Los apuntes de la cuenta %(account)s no suman sus totales. Descargue de nuevo el extracto."
        )
        raise Refused(message % {"account": number})
    currency = "EUR" if header[47:50] == _EURO else header[47:50]
    # A concept runs on from one field to the next, so no space is put between them.
    lines = (replace(line, text=" ".join("".join(words).split())) for line, words in account.movements)
    digits = ccc.calc_check_digits(f"{number[:8]}00{number[8:]}")
    iban = ccc.to_iban(f"{number[:8]}{digits}{number[8:]}")
    return Statement("norma43", iban, tuple(Entry((line,), currency) for line in lines))


def _signed(written: str) -> Decimal:
    return -_euros(written[1:]) if written[0] == "1" else _euros(written[1:])


def _euros(digits: str) -> Decimal:
    return Decimal(_number(digits)).scaleb(-2)


def _number(digits: str) -> int:
    if not (digits.isascii() and digits.isdigit()):
        raise ValueError(digits)
    return int(digits)

"""Tax numbers and bank accounts, checked and brought to one spelling."""

import re

from django.utils.translation import gettext as _
from stdnum import iban
from stdnum.es import ccc, nif
from stdnum.eu import at_02
from stdnum.iso7064 import mod_97_10

from common.problems import Refused

_SEPARATORS = re.compile(r"[\s.\-]")
_SHORT_DNI = re.compile(r"[0-9]{1,7}[A-Z]")


def clean_nif(text: str) -> str:
    """A DNI gets back the zeros that it lost on its left. Its letter checks the result."""
    number = nif.compact(_SEPARATORS.sub("", text))
    if _SHORT_DNI.fullmatch(number):
        number = number.zfill(9)
    if not nif.is_valid(number):
        raise Refused(_("No es un NIF, NIE o CIF válido: revise sus 9 caracteres y la letra de control."))
    return number


def clean_iban(text: str) -> str:
    """A Spanish account's national check digits are checked too."""
    number = iban.compact(_SEPARATORS.sub("", text)).removeprefix("IBAN").removeprefix(":")
    if not (_is_spanish_iban(number) if number.startswith("ES") else iban.is_valid(number)):
        raise Refused(_("No es un IBAN válido: revise sus cifras. Uno español tiene ES y 22 cifras."))
    return number


def _is_spanish_iban(number: str) -> bool:
    """The general check takes several times as long, which shows in a large file."""
    if not re.fullmatch(r"ES[0-9]{22}", number):
        return False
    return mod_97_10.is_valid(number[4:] + number[:4]) and ccc.calc_check_digits(number[4:]) == number[12:14]


def clean_creditor_id(text: str) -> str:
    number = _SEPARATORS.sub("", text).upper()
    if not (re.fullmatch(r"[A-Z]{2}[0-9]{2}[A-Z0-9]{4,31}", number) and at_02.is_valid(number)):
        raise Refused(_("No es un identificador de acreedor válido. Uno español tiene 16 caracteres."))
    return number


def masked_iban(number: str) -> str:
    return f"{number[:4]} •••• {number[-4:]}" if number else ""

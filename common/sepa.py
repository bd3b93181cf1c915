"""What every SEPA file shares: its character set, its amounts, its issuer and its validation."""

import re
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from sepaxml.validation import ValidationError
from text_unidecode import unidecode

from common.problems import Refused

BIC_PATTERN = r"^[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?\Z"
TRANSFER_VERSIONS = ("pain.001.001.03", "pain.001.001.09")
DEBIT_VERSIONS = ("pain.008.001.02", "pain.008.001.08")
NAME_LENGTH = 70
REMITTANCE_LENGTH = 140
_OUTSIDE_THE_SET = re.compile(r"[^A-Za-z0-9/?:().,'+ -]")


def sepa_text(text: str, length: int) -> str:
    """In the basic Latin set, the only one that every bank must accept, and never empty."""
    plain = _OUTSIDE_THE_SET.sub(" ", unidecode(text).replace("&", "+"))
    return " ".join(plain.split())[:length].rstrip() or "NOTPROVIDED"


def cents(amount: Decimal) -> int:
    return int(amount.scaleb(2))


def issuer_config(*, name: str, iban: str, bic: str) -> dict[str, Any]:
    """sepaxml's settings for the insurer's side of a file."""
    if not iban:
        raise Refused(_("La entidad aseguradora no tiene IBAN. Indíquelo en su ficha para generar remesas."))
    config = {"name": sepa_text(name, NAME_LENGTH), "IBAN": iban, "batch": True, "currency": "EUR"}
    return config | ({"BIC": bic} if bic else {})


def validated_xml(document: Any) -> bytes:
    """A sepaxml document's file, checked against its schema."""
    try:
        return document.export(validate=True)
    except ValidationError as invalid:
        message = _("El fichero no cumpliría el esquema SEPA por este dato: «%(value)s». Corríjalo.")
        raise Refused(message % {"value": getattr(invalid.__cause__, "obj", "")}) from invalid

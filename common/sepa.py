"""What every SEPA file shares: its character set, its amounts, its issuer and its validation."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from decimal import Decimal
from textwrap import wrap
from typing import Any
from xml.etree import ElementTree

from django.utils.translation import gettext as _
from sepaxml.validation import ValidationError, try_valid_xml
from text_unidecode import unidecode

from common.problems import Refused

BIC_PATTERN = r"^[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?\Z"
TRANSFER_VERSIONS = ("pain.001.001.03", "pain.001.001.09")
DEBIT_VERSIONS = ("pain.008.001.02", "pain.008.001.08")
EEA = (
    *("AT", "BE", "BG", "CY", "CZ", "DE", "DK", "EE", "ES", "FI", "FR", "GR", "HR", "HU", "IE"),
    *("IS", "IT", "LI", "LT", "LU", "LV", "MT", "NL", "NO", "PL", "PT", "RO", "SE", "SI", "SK"),
)
BEYOND_EEA = ("AD", "AL", "CH", "GB", "GI", "MC", "MD", "ME", "MK", "RS", "SM", "VA")
"""The rest of SEPA, by the letters of its IBANs."""
NAME_LENGTH = 70
REMITTANCE_LENGTH = 140
_OUTSIDE_THE_SET = re.compile(r"[^A-Za-z0-9/?:().,'+ -]")


def sepa_text(text: str, length: int) -> str:
    """In the basic Latin set, the only one that every bank must accept, and never empty."""
    plain = _OUTSIDE_THE_SET.sub(" ", unidecode(text).replace("&", "+"))
    return " ".join(plain.split())[:length].rstrip() or "NOTPROVIDED"


def cents(amount: Decimal) -> int:
    return int(amount.scaleb(2))


def is_in_eea(iban: str) -> bool:
    return iban.startswith(EEA)


def country_hold(iban: str) -> str:
    """Why no SEPA file can carry that account. Blank if one can."""
    if iban.startswith(EEA + BEYOND_EEA):
        return ""
    return _("La cuenta es de un país de fuera de la zona SEPA. Indique otra.")


def postal_address(address: str) -> dict[str, list[str]]:
    """For sepaxml, in the two lines that the schemes allow."""
    return {"lines": wrap(sepa_text(address, 2 * NAME_LENGTH), NAME_LENGTH)[:2]} if address else {}


def issuer_config(*, name: str, iban: str, bic: str) -> dict[str, Any]:
    """sepaxml's settings for the insurer's side of a file."""
    if not iban:
        raise Refused(_("La entidad aseguradora no tiene IBAN. Indíquelo en su ficha para generar remesas."))
    config = {"name": sepa_text(name, NAME_LENGTH), "IBAN": iban, "batch": True, "currency": "EUR"}
    return config | ({"BIC": bic} if bic else {})


def validated_xml(document: Any) -> bytes:
    """A sepaxml document's file, checked against its schema."""
    with _schema_faults_refused():
        return document.export(validate=True)


def completed_xml(document: Any, *, message_id: str, party_id: str, amended: Collection[str] = ()) -> bytes:
    """The same, with what banks expect and sepaxml leaves out.

    `party_id` identifies the issuer. `amended` has the end-to-end ids of the debits on a new account.
    """
    root = ElementTree.fromstring(document.export(validate=False))
    for path in ("GrpHdr/MsgId", "PmtInf/PmtInfId"):
        for name in _all(root, path):
            name.text = message_id
    for party in _all(root, "GrpHdr/InitgPty") + _all(root, "PmtInf/Dbtr") if party_id else ():
        party[:] = [child for child in party if not child.tag.endswith("}Id")]
        _add(party, "Id/OrgId/Othr/Id", party_id)
    for bank in _all(root, "FinInstnId"):
        if not any(bank.itertext()):
            bank.clear()
            _add(bank, "Othr/Id", "NOTPROVIDED")
    for debit in _all(root, "DrctDbtTxInf"):
        if debit.findtext(".//{*}EndToEndId") in amended:
            [mandate] = _all(debit, "MndtRltdInf")
            _add(mandate, "AmdmntInd", "true")
            _add(mandate, "AmdmntInfDtls/OrgnlDbtrAcct/Id/Othr/Id", "SMNDA")
    # Banks expect a default namespace, which ElementTree cannot write along with a plain attribute.
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    root.set("xmlns", f"urn:iso:std:iso:20022:tech:xsd:{document.schema}")
    content = b'<?xml version="1.0" encoding="UTF-8"?>' + ElementTree.tostring(root, "utf-8")
    with _schema_faults_refused():
        try_valid_xml(content, document.schema)
    return content


def _all(root: ElementTree.Element, path: str) -> list[ElementTree.Element]:
    return root.findall(".//{*}" + path.replace("/", "/{*}"))


def _add(parent: ElementTree.Element, path: str, text: str) -> None:
    for tag in path.split("/"):
        parent = ElementTree.SubElement(parent, tag)
    parent.text = text


@contextmanager
def _schema_faults_refused() -> Iterator[None]:
    try:
        yield
    except ValidationError as invalid:
        message = _("El fichero no cumpliría el esquema SEPA por este dato: «%(value)s». Corríjalo.")
        raise Refused(message % {"value": getattr(invalid.__cause__, "obj", "")}) from invalid

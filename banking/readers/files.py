"""From the bytes of a bank's file, or of a ZIP of them, to statements."""

import lzma
import zlib
from io import BytesIO
from pathlib import PurePosixPath
from zipfile import BadZipFile, ZipFile, ZipInfo

from banking.readers import camt, markup, norma43, pain002
from banking.readers.records import Statement
from common.problems import Refused
from common.tables import limits
from common.tables.encodings import opening
from common.translation import gettext as _

MAX_MEMBERS = 1000
_MESSAGES = {"CstmrPmtStsRpt": pain002.read, "BkToCstmrStmt": camt.read, "BkToCstmrDbtCdtNtfctn": camt.read}


def read_statements(content: bytes) -> list[Statement]:
    limits.check_file_size(len(content))
    if not content.startswith(b"PK"):
        return _read_one(content)
    try:
        with ZipFile(BytesIO(content)) as archive:
            return [found for member in _members(archive) for found in _read_member(archive, member)]
    except (BadZipFile, RuntimeError, EOFError, OSError, ValueError, zlib.error, lzma.LZMAError):
        raise Refused(_("El ZIP está dañado o lleva contraseña. Cargue sus ficheros sueltos.")) from None


def _members(archive: ZipFile) -> list[ZipInfo]:
    """Without folders, or the hidden files that a desktop adds."""
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not PurePosixPath(member.filename).name.startswith(".")
    ]
    if not members:
        raise Refused(_("El ZIP no contiene ningún fichero."))
    # All of it is held in memory, so the limit is that of a single file.
    if len(members) > MAX_MEMBERS or sum(member.file_size for member in members) > limits.MAX_BYTES:
        message = _("Un ZIP admite hasta %(count)d ficheros y %(size)d MB al descomprimirlo. Divídalo.")
        raise Refused(message % {"count": MAX_MEMBERS, "size": limits.MAX_BYTES // limits.MEGABYTE})
    return sorted(members, key=lambda member: member.filename)


def _read_member(archive: ZipFile, member: ZipInfo) -> list[Statement]:
    try:
        with archive.open(member) as file:
            return _read_one(file.read(member.file_size + 1))
    except Refused as refusal:
        raise Refused(f"{member.filename}: {refusal}") from None


def _read_one(content: bytes) -> list[Statement]:
    statements = []
    if norma43.recognises(content):
        statements = norma43.read(content)
    elif opening(content).lstrip().startswith("<"):
        messages = (element for element in markup.parse(content).iter() if element.tag in _MESSAGES)
        statements = [found for message in messages for found in _MESSAGES[message.tag](message)]
    if not statements:
        raise Refused(
            _("No es una respuesta del banco. Se admiten pain.002, camt.053, camt.054 y Norma 43, o un ZIP.")
        )
    return statements

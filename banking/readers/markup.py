"""The XML of ISO 20022 messages, without the namespaces that tell their versions apart."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from common.parsing.dates import YEARS
from common.problems import Refused
from common.translation import gettext as _

_AMOUNT = re.compile(r"\+?(?=\.?[0-9])[0-9]{0,13}(\.[0-9]{0,2}0{0,15})?")


class _Builder(TreeBuilder):
    def doctype(self, *_declaration: object) -> None:
        raise Refused(_("El XML lleva una DTD, y ningún banco las usa. Descárguelo de nuevo del banco."))


def parse(content: bytes) -> Element:
    parser = XMLParser(target=_Builder())
    try:
        parser.feed(content.lstrip())
        root = parser.close()
    except (ParseError, LookupError, ValueError) as error:
        message = _("El XML está dañado o incompleto (%(cause)s). Descárguelo de nuevo del banco.")
        raise Refused(message % {"cause": error}) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def texts(element: Element, *paths: str) -> list[str]:
    found = (" ".join((node.text or "").split()) for path in paths for node in element.iterfind(path))
    return [words for words in dict.fromkeys(found) if words not in ("", "NOTPROVIDED", "NONREF")]


def text(element: Element, *paths: str) -> str:
    """That of the first path that has any."""
    return next(iter(texts(element, *paths)), "")


def amount(element: Element, *paths: str) -> Decimal | None:
    written = text(element, *paths)
    return euros(written, paths[0]) if written else None


def euros(written: str, path: str) -> Decimal:
    if not _AMOUNT.fullmatch(written):
        raise unreadable(path, written)
    return round(Decimal(written), 2)


def day(element: Element, *paths: str) -> date:
    written = text(element, *paths)
    with suppress(ValueError):
        if (found := date.fromisoformat(written[:10])).year in YEARS:
            return found
    raise unreadable(paths[0], written)


def unreadable(path: str, written: str = "") -> Refused:
    message = _("El dato %(name)s falta o no se entiende: «%(value)s». Pida al banco otro fichero.")
    return Refused(message % {"name": path, "value": written[:40]})

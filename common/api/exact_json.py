"""JSON in and out, with no float on the way."""

import json
import re
from decimal import Decimal, InvalidOperation
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import JSONRenderer
from rest_framework.utils.encoders import JSONEncoder

MOST_DIGITS = 18
_MOST_DEPTH = 30
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class ExactParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        content = stream.read(settings.API_BODY_LIMIT + 1)
        if len(content) > settings.API_BODY_LIMIT:
            raise RequestDataTooBig
        try:
            data = json.loads(
                content.decode("utf-8-sig"),
                parse_int=lambda text: int(_number(text)),
                parse_float=_number,
                parse_constant=_number,
                object_pairs_hook=_object,
            )
        except UnicodeDecodeError:
            raise ParseError(_("El cuerpo debe ir en UTF-8.")) from None
        except json.JSONDecodeError as error:
            message = _("El cuerpo no es JSON válido: revise la línea %(line)d, columna %(column)d.")
            raise ParseError(message % {"line": error.lineno, "column": error.colno}) from None
        except RecursionError:
            raise _too_deep() from None
        _check(data, depth=0)
        return data


def _number(text: str) -> Decimal:
    try:
        number = Decimal(text)
        if number.is_finite() and abs(number.adjusted()) < MOST_DIGITS and len(text) <= 3 * MOST_DIGITS:
            return number
    except InvalidOperation:
        pass
    message = _("No se admite el número %(number)s: use hasta %(most)d cifras.")
    raise ParseError(message % {"number": text[:40], "most": MOST_DIGITS})


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = {}
    for name, value in pairs:
        _check(name, depth=0)
        if name in members:
            raise ParseError(_("El campo «%(name)s» está repetido.") % {"name": name})
        members[name] = value
    return members


def _check(value: Any, depth: int) -> None:
    if depth > _MOST_DEPTH:
        raise _too_deep()
    if isinstance(value, str) and _UNSTORABLE.search(value):
        raise ParseError(_("Un texto lleva un carácter nulo o que no es Unicode válido. Quítelo."))
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            _check(part, depth + 1)


def _too_deep() -> ParseError:
    return ParseError(_("El JSON admite hasta %(most)d niveles.") % {"most": _MOST_DEPTH})


class _ExactEncoder(JSONEncoder):
    def default(self, value: Any) -> Any:
        return f"{value:f}" if isinstance(value, Decimal) else super().default(value)


class ExactRenderer(JSONRenderer):
    encoder_class = _ExactEncoder


class AlwaysJson(DefaultContentNegotiation):
    """A client that accepts only a PDF still gets its errors in the one format."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type

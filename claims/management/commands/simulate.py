import codecs
import json
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from claims.doubts.in_case.comarcas import Place
from claims.settlements.simulation import id_of, published_rulebooks, simulate
from common.commands import PedriscoCommand, database_is_ready, read_file
from common.problems import Problem, Refused
from parcels.services import known_comarcas, shipped_comarcas
from tariffs.rulebook.book import Rulebook
from tariffs.shipped import shipped_plans


class Command(PedriscoCommand):
    help = "Settle cases, one JSON object a line, and print one JSON answer a line. Nothing is stored."
    needs_setup = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a JSON Lines file, or - for standard input")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        cases, (books, comarcas) = list(_cases(read_file(file))), _tables()
        if not cases:
            raise Refused(_("El fichero no contiene ningún caso."))
        refused = 0
        for data in cases:
            try:
                answer = _answer(data, books, comarcas)
            except Refused as refusal:
                answer = {"id": id_of(data), "error": "; ".join(map(str, refusal.problems))}
                refused += 1
            self.stdout.write(json.dumps(answer, ensure_ascii=False))
        if refused:
            raise CommandError(
                _("Casos rechazados: %(refused)d de %(all)d.") % {"refused": refused, "all": len(cases)}
            )


def _tables() -> tuple[dict[str, Rulebook], set[Place]]:
    """The office's published plans and its comarcas; before `setup`, those that come with the product."""
    if database_is_ready() and (books := published_rulebooks()):
        return books, known_comarcas()
    return {code: plan.rulebook() for code, plan in shipped_plans().items()}, set(shipped_comarcas())


def _cases(content: bytes) -> Iterator[Any]:
    """Each case's data, or the Problem that keeps its line from being read."""
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        raise Refused(_("El fichero no es texto en UTF-8.")) from None
    with suppress(ValueError, RecursionError):
        # One case or a list of them, laid out over any number of lines.
        whole = _loads(text)
        yield from whole if isinstance(whole, list) else [whole]
        return
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            try:
                yield _loads(line)
            except (ValueError, RecursionError) as error:
                yield Problem(_("no es JSON válido (%(cause)s)") % {"cause": error}, row=number)


def _loads(text: str) -> Any:
    return json.loads(text, parse_float=Decimal, parse_constant=str, object_pairs_hook=_without_repeats)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(data := dict(pairs)) < len(pairs):
        names = [name for name, _value in pairs]
        raise ValueError(_("campo repetido: %(name)s") % {"name": max(names, key=names.count)})
    return data


def _answer(data: Any, books: dict[str, Rulebook], comarcas: set[Place]) -> dict[str, Any]:
    if isinstance(data, Problem):
        raise Refused(data)
    return simulate(data, books, comarcas)

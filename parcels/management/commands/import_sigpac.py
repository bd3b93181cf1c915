import re
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from common.importing.command import ImportCommand
from common.importing.report import ImportReport
from common.problems import Problem, Refused
from common.tables import limits
from parcels.importing.selection import Selection
from parcels.importing.sigpac import import_sigpac_file
from parcels.layers.files import too_large
from parcels.municipalities import MunicipalityNames
from parcels.tasks import SigpacImport


class Command(ImportCommand):
    help = _("Carga recintos de un shapefile en ZIP, un GeoPackage, un GeoJSON o una tabla de atributos.")
    job = SigpacImport

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--insured",
            action="store_true",
            help=_("De una capa de cualquier tamaño, carga solo los recintos asegurados."),
        )
        parser.add_argument(
            "--municipality",
            action="append",
            metavar="P:M",
            help=_(
                "De una capa de cualquier tamaño, carga un municipio: 25:900 o 25:Lleida. Se puede repetir."
            ),
        )

    def load(self, options: Mapping[str, Any]) -> ImportReport:
        name, insured, names = options["file"], options["insured"], MunicipalityNames()
        towns = [_municipality(text, names) for text in options["municipality"] or ()]
        if insured or towns:
            selection = Selection(insured=insured, municipalities=towns)
            with _opened(name) as file:
                return import_sigpac_file(file, by=None, dry_run=options["dry_run"], selection=selection)
        if Path(name).is_file() and Path(name).stat().st_size > limits.MAX_BYTES:
            raise Refused(too_large())
        return super().load(options)


def _municipality(text: str, names: MunicipalityNames) -> tuple[int, int]:
    try:
        if not (match := re.fullmatch(r" *([0-9]{1,2}) *:(.+)", text)):
            raise Refused(_("Escriba el código de la provincia, «:» y el municipio: 25:900 o 25:Lleida."))
        return int(match[1]), names.code(int(match[1]), match[2])
    except Refused as refusal:
        raise Refused(Problem(str(refusal), field="--municipality", value=text)) from None


@contextmanager
def _opened(name: str) -> Iterator[IO[bytes]]:
    """`-` is standard input. A pipe is copied to disk, since an archive is read from its end."""
    with ExitStack() as stack:
        try:
            file: IO[bytes] = sys.stdin.buffer if name == "-" else stack.enter_context(Path(name).open("rb"))
            if not file.seekable():
                pipe, file = file, stack.enter_context(TemporaryFile())
                shutil.copyfileobj(pipe, file)
        except OSError as error:
            raise Refused(
                _("No se puede leer %(name)s: %(cause)s") % {"name": name, "cause": error.strerror}
            ) from None
        yield file

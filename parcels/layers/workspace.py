"""A temporary folder for our own copies of a file's layers."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir, mkdtemp
from typing import IO, Self

from django.utils.translation import gettext as _

from common import formats
from common.problems import Refused
from common.tables.limits import MEGABYTE

_SPARE_BYTES = 100 * MEGABYTE


class Workspace:
    def __enter__(self) -> Self:
        self._folder = TemporaryDirectory(prefix="pedrisco-layers-")
        return self

    def __exit__(self, *_failure: object) -> None:
        self._folder.cleanup()

    def check_room(self, size: int) -> None:
        needed, free = size + _SPARE_BYTES, shutil.disk_usage(self._folder.name).free
        if needed > free:
            message = _(
                "Para abrir el archivo hacen falta %(needed)s MB en %(folder)s, y quedan %(free)s MB. "
                "Libere espacio, o indique otra carpeta en la variable TMPDIR."
            )
            megabytes = {
                "needed": formats.number(needed // MEGABYTE),
                "free": formats.number(free // MEGABYTE),
            }
            raise Refused(message % (megabytes | {"folder": gettempdir()}))

    def copy(self, parts: Mapping[str, IO[bytes]]) -> Path:
        """`parts` are by suffix. Returns their path without it, in a folder that holds nothing else."""
        stem = Path(mkdtemp(dir=self._folder.name)) / "layer"
        for suffix, file in parts.items():
            with stem.with_suffix(suffix).open("wb") as copy:
                shutil.copyfileobj(file, copy, MEGABYTE)
        return stem

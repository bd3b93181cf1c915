"""Making a backup of a running installation."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from django.utils.translation import gettext as _

from common.problems import Refused
from office.backups import postgresql, sqlite
from office.backups.archive import DATABASE, FILES, Manifest, writing

DATABASES = {"postgresql": postgresql, "sqlite": sqlite}
STAGING_PREFIX = ".restoring-"


def back_up(target: Path) -> Manifest:
    """`target` appears whole or not at all, and only its owner can read it."""
    if target.resolve().is_relative_to(settings.HOME) or target.resolve().is_relative_to(files_folder()):
        raise Refused(_("Guarde la copia fuera de la carpeta de datos, %(home)s.") % {"home": settings.HOME})
    if target.exists() and not target.is_file():
        raise Refused(_("%(name)s no es un fichero. Indique el nombre de la copia.") % {"name": target})
    applied = MigrationRecorder(connection).applied_migrations()
    manifest = Manifest(connection.vendor, timezone.now().isoformat(), sorted(map(".".join, applied)))
    try:
        with tempfile.TemporaryDirectory(prefix=".pedrisco-backup-", dir=target.parent) as scratch:
            _write(Path(scratch), manifest).replace(target)
        _flush_folder(target.parent)
    except OSError as error:
        message = _("No se puede hacer la copia %(name)s: %(cause)s")
        raise Refused(message % {"name": target, "cause": error}) from None
    return manifest


def files_folder() -> Path:
    return Path(settings.MEDIA_ROOT).resolve()


def stored_files() -> Iterator[Path]:
    root = files_folder()
    if not root.exists():
        return
    for folder, subfolders, names in os.walk(root, onerror=_raise_unless_gone, followlinks=True):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith(STAGING_PREFIX))
        yield from (Path(folder, name) for name in sorted(names))


def _write(scratch: Path, manifest: Manifest) -> Path:
    # The database goes first. A file is stored before the row that names it, so none will be lacking.
    DATABASES[connection.vendor].dump(scratch / DATABASE)
    (draft := scratch / "archive").touch(mode=0o600)
    root = files_folder()
    with draft.open("wb") as output:
        with writing(output, manifest) as archive:
            with (scratch / DATABASE).open("rb") as database:
                archive.add(DATABASE, database)
            for path in stored_files():
                # A job's intermediate files may go at any moment.
                with suppress(FileNotFoundError), path.open("rb") as stored:
                    archive.add(f"{FILES}/{path.relative_to(root).as_posix()}", stored)
        output.flush()
        os.fsync(output.fileno())
    return draft


def _raise_unless_gone(error: OSError) -> None:
    if not isinstance(error, FileNotFoundError):
        raise error


def _flush_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)

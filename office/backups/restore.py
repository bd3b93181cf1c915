"""Putting a backup in the place of an installation's database and files: both, or neither."""

import signal
import tempfile
from contextlib import ExitStack
from pathlib import Path

from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.utils.translation import gettext as _

from common.problems import Refused
from office.backups.archive import DATABASE, FILES, Manifest, from_a_later_version, read_manifest, unpack
from office.backups.backup import DATABASES, STAGING_PREFIX, files_folder, stored_files

# What `setup` fills, with what marks a row as the office's own. In any other table, every row is.
_SET_UP = {
    "auth_group": None,
    "auth_group_permissions": None,
    "auth_permission": None,
    "common_setupmark": None,
    "django_content_type": None,
    "django_migrations": None,
    "ledger_account": None,
    "ledger_historicalaccount": "history_type <> '+'",
    "parcels_comarca": None,
    "parcels_historicalcomarca": "history_type <> '+'",
    "parcels_historicalprovince": "history_type <> '+'",
    "parcels_province": None,
    "policies_historicalinsurer": "history_type <> '+'",
    "policies_insurer": None,
    "tariffs_plan": None,
    "tariffs_planversion": "state = 'draft' OR published_by_id IS NOT NULL",
    "tariffs_tariffrow": None,
}


def restore(source: Path, *, replace: bool) -> Manifest:
    try:
        manifest = read_manifest(source)
        _refuse_if_foreign(manifest)
        if not replace and _has_data():
            raise Refused(
                _("Esta instalación ya tiene datos. Para sustituirlos por la copia, añada --replace.")
            )
        # Unpacked among the stored files, which may be a volume of their own, so that renaming is enough.
        files_folder().mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=STAGING_PREFIX, dir=files_folder()) as staging:
            unpack(source, manifest, Path(staging))
            _put_in_place(Path(staging))
    except (OSError, DatabaseError) as error:
        message = _("No se puede restaurar %(name)s: %(cause)s")
        raise Refused(message % {"name": source, "cause": error}) from None
    return manifest


def _refuse_if_foreign(manifest: Manifest) -> None:
    if manifest.database != connection.vendor:
        message = _("La copia es de %(theirs)s y esta instalación usa %(ours)s. Revise DATABASE_URL.")
        raise Refused(message % {"theirs": manifest.database, "ours": connection.vendor})
    known = list(map(".".join, MigrationLoader(None).disk_migrations))
    if any(name not in known for name in manifest.migrations):
        raise from_a_later_version()


def _has_data() -> bool:
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names(cursor):
            if condition := _SET_UP.get(table, "1 = 1"):
                cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} WHERE {condition} LIMIT 1")
                if cursor.fetchone():
                    return True
    return any(stored_files())


def _put_in_place(staging: Path) -> None:
    root = files_folder()
    (former := staging / "former").mkdir()
    moves = [(entry, former / entry.name) for entry in root.iterdir() if entry != staging]
    moves += [(entry, root / entry.name) for entry in (staging / FILES).iterdir()]
    with ExitStack() as signals, ExitStack() as undo:
        with DATABASES[connection.vendor].replacing(staging / DATABASE):
            # From here on, an interruption could not tell whether the database had been replaced.
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                signals.callback(signal.signal, number, signal.signal(number, signal.SIG_IGN))
            for origin, destination in moves:
                origin.rename(destination)
                undo.callback(destination.rename, origin)
        undo.pop_all()

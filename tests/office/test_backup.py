"""Backing up one real installation and restoring into others."""

import hashlib
import json
import os
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import psycopg
import pytest

from common.problems import Refused
from office.backups import postgresql
from office.backups.archive import read_manifest, unpack
from tests.support.installation import Installation

pytestmark = pytest.mark.database

FILL = """
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from claims.settlements.documents import settlement_pdf
from office.roles import MANAGER
from tests.support.actas import make_inspection
from tests.support.payments import approved
from tests.support.records import user_with

declaration = approved(manager := user_with(MANAGER))
settlement_pdf(declaration.settlements.get())
make_inspection(declaration.claims.get(), manager)
default_storage.save("jobs/campaña 1.csv", ContentFile(b""))
"""


def contents(installation):
    """Every table's rows, the counters of new ids, and every stored file."""
    home = Path(installation.env["PEDRISCO_HOME"])
    if url := installation.env.get("DATABASE_URL"):
        database = psycopg.connect(url)
        listing = "SELECT tablename FROM pg_tables WHERE schemaname = 'public' UNION SELECT 'pg_sequences'"
    else:
        database = sqlite3.connect(home / "pedrisco.sqlite3")
        listing = "SELECT name FROM sqlite_master WHERE type = 'table'"
    with closing(database):
        tables = {
            name: sorted(map(repr, database.execute(f'SELECT * FROM "{name}"')))
            for (name,) in database.execute(listing).fetchall()
        }
    files = [path for path in (home / "files").rglob("*") if path.is_file()]
    return tables | {str(path.relative_to(home)): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def original(just_set_up, tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    with just_set_up.copied_to(folder) as installed:
        installed.python(FILL)
        assert "datos: 4." in installed.run("backup", folder / "backup.zip").stdout
        yield SimpleNamespace(installation=installed, archive=folder / "backup.zip", held=contents(installed))


def rewritten(archive, target, members=None, *, signed=False, **manifest_changes):
    """A copy with other members (None removes one). `signed` makes the manifest agree with them."""
    with zipfile.ZipFile(archive) as source:
        content = {name: source.read(name) for name in source.namelist()} | (members or {})
    manifest = json.loads(content.pop("manifest.json")) | manifest_changes
    content = {name: data for name, data in content.items() if data is not None}
    if signed:
        manifest["digests"] = {name: hashlib.sha256(data).hexdigest() for name, data in content.items()}
    with zipfile.ZipFile(target, "w") as copy:
        for name, data in (content | {"manifest.json": json.dumps(manifest)}).items():
            copy.writestr(name, data)
    return target


def test_a_restored_installation_has_every_table_and_file_of_the_original(original, tmp_path):
    with Installation(tmp_path) as second:
        second.run("restore", original.archive)

        assert contents(second) == original.held
        assert "aprobadas: 1. Discrepancias: 0." in second.run("verify").stdout


def test_the_archive_is_private_and_holds_no_secret_key(original):
    folder = original.archive.parent
    key = (folder / "home" / "secret-key").read_bytes()

    assert original.archive.stat().st_mode & 0o777 == 0o600
    assert sorted(path.name for path in folder.iterdir()) == ["backup.zip", "home"]
    with zipfile.ZipFile(original.archive) as archive:
        assert not any(key in archive.read(name) for name in archive.namelist())


def test_data_is_replaced_only_when_asked_and_only_by_a_sound_backup(original, installation, tmp_path):
    installation.run("restore", original.archive)  # What `setup` loads is nobody's data.
    installation.python(
        "from django.db import connection\n"
        "connection.cursor().execute('CREATE TABLE later (id integer)')\n"
        "User.objects.create_user('later')"
    )
    (tmp_path / "home" / "files" / "later.txt").write_text("later")
    before = contents(installation)
    with zipfile.ZipFile(original.archive) as archive:
        database = archive.read("database")
    other_kind = "sqlite" if os.environ.get("DATABASE_URL") else "postgresql"

    assert "--replace" in installation.run("restore", original.archive, status=1).stderr
    for cause, changes in {
        "dañado": {"members": {"files/jobs/campaña 1.csv": b"altered"}},
        "DATABASE_URL": {"database": other_kind},
        "versión posterior": {"migrations": ["claims.9999_not_written_yet"]},
        "ha fallado": {"members": {"database": database[:-20_000]}, "signed": True},
    }.items():
        faulty = rewritten(original.archive, tmp_path / "faulty.zip", **changes)
        assert cause in installation.run("restore", faulty, "--replace", status=1).stderr
        assert contents(installation) == before

    installation.run("restore", original.archive, "--replace")
    assert contents(installation) == original.held


@pytest.mark.parametrize(
    "changes",
    [
        {"members": {"database": b"other"}},
        {"members": {"database": None}, "signed": True},
        {"members": {"files/jobs/campaña 1.csv": None}},
        {"members": {"files/unlisted": b""}},
        {"members": {"files/../../outside": b""}, "signed": True},
        {"digests": 7},
    ],
)
def test_an_archive_at_odds_with_its_manifest_is_refused(original, tmp_path, changes):
    faulty = rewritten(original.archive, tmp_path / "faulty.zip", **changes)

    with pytest.raises(Refused, match="dañado"):
        unpack(faulty, read_manifest(faulty), tmp_path / "staging")
    assert not (tmp_path / "outside").exists()


def test_a_cut_archive_is_refused(original, tmp_path):
    (cut := tmp_path / "cut.zip").write_bytes(original.archive.read_bytes()[:-100])

    with pytest.raises(Refused, match="dañado"):
        read_manifest(cut)


def test_a_backup_is_refused_where_it_cannot_be_kept(original):
    folder, run = original.archive.parent, original.installation.run

    assert "No se puede hacer la copia" in run("backup", folder / "absent" / "b.zip", status=1).stderr
    assert "fuera de la carpeta" in run("backup", folder / "home" / "pedrisco.sqlite3", status=1).stderr


def test_the_database_password_stays_off_the_command_line(tmp_path, monkeypatch):
    (program := tmp_path / "pg_dump").write_text(f'#!/bin/sh\necho "$*|$PGPASSWORD" > "{tmp_path}/seen"\n')
    program.chmod(0o700)
    access = {
        "NAME": "crops",
        "USER": "office",
        "PASSWORD": "s3 cr'et",
        "HOST": "",
        "PORT": "",
        "OPTIONS": {},
    }
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(postgresql, "connection", SimpleNamespace(settings_dict=access))

    postgresql.dump(tmp_path / "dump")

    arguments, password = (tmp_path / "seen").read_text().strip().split("|")
    assert "dbname=crops user=office" in arguments
    assert "s3 cr" not in arguments
    assert password == "s3 cr'et"

"""The migrated, empty database, kept between runs: migrating takes as long as hundreds of tests."""

import fcntl
import hashlib
import shutil
import subprocess
from importlib.metadata import distributions

from tests.support.installation import ROOT

# What migrations are made of, besides the installed libraries.
SOURCES = ("*/migrations/*.py", "common/fields.py", "config/settings.py")


def migrate(installation, cache):
    """Really migrates the first time, and whenever a source changes; otherwise copies that result."""
    url = installation.env.get("DATABASE_URL")
    kept = cache / f"{_digest()}.{'sql' if url else 'sqlite3'}"
    with (cache / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not kept.exists():
            installation.run("migrate")
            partial = kept.with_suffix(".partial")
            if url:
                _client("pg_dump", url, "--no-owner", "--no-privileges", "--file", partial)
            else:
                shutil.copy(installation.sqlite_file, partial)
            partial.replace(kept)
            return
    if url:
        _client("psql", url, "--no-psqlrc", "--single-transaction", "--set=ON_ERROR_STOP=1", "--file", kept)
    else:
        installation.sqlite_file.parent.mkdir()
        shutil.copy(kept, installation.sqlite_file)


def _digest():
    sources = sorted(path for pattern in SOURCES for path in ROOT.glob(pattern))
    libraries = sorted(f"{library.name} {library.version}" for library in distributions())
    return hashlib.sha256(repr([libraries, [(p.name, p.read_text()) for p in sources]]).encode()).hexdigest()


def _client(program, url, *arguments):
    subprocess.run([program, "--dbname", url, *arguments], check=True, stdout=subprocess.DEVNULL)

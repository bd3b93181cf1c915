"""The backup's format: a ZIP of the database, the stored files, and a manifest with the digest of each."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO

from django.utils.translation import gettext as _

from common.problems import Refused

FORMAT = 1
MANIFEST, DATABASE, FILES = "manifest.json", "database", "files"
BLOCK_BYTES = 1024 * 1024

# What `zipfile` and `json` raise for bytes that are not what they should be.
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, TypeError, ValueError)


@dataclass
class Manifest:
    database: str
    """`sqlite` or `postgresql`."""
    created_at: str
    migrations: list[str]
    digests: dict[str, str] = field(default_factory=dict)
    """SHA-256, by the member's name."""
    format: int = FORMAT

    @property
    def file_count(self) -> int:
        return len(self.digests) - 1


class ArchiveWriter:
    def __init__(self, archive: zipfile.ZipFile, manifest: Manifest) -> None:
        self.archive, self.manifest = archive, manifest

    def add(self, name: str, source: IO[bytes]) -> None:
        with self.archive.open(name, "w", force_zip64=True) as member:
            self.manifest.digests[name] = _copy(source, member)


@contextmanager
def writing(target: IO[bytes], manifest: Manifest) -> Iterator[ArchiveWriter]:
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        yield ArchiveWriter(archive, manifest)
        archive.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))


def read_manifest(path: Path) -> Manifest:
    with _reading(path) as archive:
        content = json.loads(archive.read(MANIFEST))
        if content["format"] != FORMAT:
            raise from_a_later_version()
        manifest = Manifest(**content)
        shaped = isinstance(manifest.digests, dict) and isinstance(manifest.migrations, list)
        if not shaped or DATABASE not in manifest.digests:
            raise _damaged(path, MANIFEST)
        if unmatched := set(archive.namelist()) ^ {MANIFEST, *manifest.digests}:
            raise _damaged(path, min(unmatched))
        for name in manifest.digests:
            if name != DATABASE and not _is_stored_file(name):
                raise _damaged(path, name)
        return manifest


def unpack(path: Path, manifest: Manifest, folder: Path) -> None:
    """Refuses at the first member that does not match its digest."""
    (folder / FILES).mkdir(parents=True)
    with _reading(path) as archive:
        for name, digest in manifest.digests.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with archive.open(name) as member, (folder / name).open("xb") as target:
                if _copy(member, target) != digest:
                    raise _damaged(path, name)


def from_a_later_version() -> Refused:
    return Refused(_("La copia es de una versión posterior de Pedrisco. Actualícelo antes de restaurarla."))


@contextmanager
def _reading(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except _UNREADABLE as error:
        raise _damaged(path, str(error)) from None


def _is_stored_file(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return len(parts) > 1 and parts[0] == FILES and ".." not in parts


def _damaged(path: Path, detail: str) -> Refused:
    message = _("%(name)s está dañado o no es una copia de Pedrisco (%(detail)s). No se ha cambiado nada.")
    return Refused(message % {"name": path, "detail": detail})


def _copy(source: IO[bytes], target: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while block := source.read(BLOCK_BYTES):
        digest.update(block)
        target.write(block)
    return digest.hexdigest()

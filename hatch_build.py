"""Compiles the catalogues into the wheel, in pure Python so that installing needs no gettext."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polib
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileCatalogues(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = TemporaryDirectory()
        for source in Path(self.root, "locale").rglob("*.po"):
            name = source.relative_to(self.root).with_suffix(".mo")
            # An editable install reads the checkout's own folder.
            compiled = Path(self.root if version == "editable" else self._folder.name, name)
            compiled.parent.mkdir(parents=True, exist_ok=True)
            polib.pofile(str(source)).save_as_mofile(str(compiled))
            if version != "editable":
                build_data["force_include"][str(compiled)] = f"config/assets/{name.as_posix()}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()

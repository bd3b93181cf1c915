"""What a load replaces in the fields that history leaves out for their size, such as outlines."""

import json
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from django.core.files.storage import default_storage

from common.lookups import Among


class Unversioned:
    """One file for a load and a model, named for the load's first version. It has a line for each batch."""

    def __init__(self, model: Any, first_version: int) -> None:
        self.model = model
        self._path = Path(default_storage.path(f"replaced/{model._meta.label_lower}.{first_version}.jsonl"))

    def keep(self, ids: Sequence[int], changing: Collection[str]) -> None:
        """Call it before the change."""
        versioned = {field.name for field in self.model.history.model.tracked_fields}
        if names := set(changing) - versioned:
            stored = self.model._base_manager.filter(Among("pk", ids)).values("pk", *names)
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a") as lines:
                print(json.dumps(list(stored)), file=lines)

    def restore(self) -> None:
        if not self._path.exists():
            return
        restored: set[tuple[int, str]] = set()
        with self._path.open() as lines:
            for values in (values for line in lines for values in json.loads(line)):
                pk = values.pop("pk")
                # A record that the load changed twice goes back to what it had first.
                if first := {name: value for name, value in values.items() if (pk, name) not in restored}:
                    self.model._base_manager.filter(pk=pk).update(**first)
                    restored.update((pk, name) for name in first)

    def forget(self) -> None:
        """Once undone, and before starting: a load that was rolled back may have left this file."""
        self._path.unlink(missing_ok=True)

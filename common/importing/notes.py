"""What a job learns of its file, kept beside that file.

In the database it would be invisible until the import's transaction ended, and lost with a refusal.
"""

import json
import logging
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from common.importing.progress import Attendant, Layout
from common.models import Job

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_NOTES = 0.5


class JobNotes(Attendant):
    def __init__(self, job: Job) -> None:
        super().__init__(job.params.get("mapping"), job.params.get("answers"))
        # A preview and its confirmation share one file.
        self._stem = f"{job.source.path}.{job.pk}" if job.source else ""
        self._stage, self._noted_at = "", 0.0

    def on_layout(self, layout: Layout) -> None:
        self._write("layout", asdict(layout))

    def on_progress(self, stage: str, done: int, total: int) -> None:
        now = time.monotonic()
        if stage != self._stage or now - self._noted_at >= _SECONDS_BETWEEN_NOTES:
            self._stage, self._noted_at = stage, now
            self._write("progress", {"stage": stage, "done": done, "total": total})

    def layout(self) -> Layout:
        return Layout(**self._read("layout"))

    def progress(self) -> dict[str, Any]:
        return self._read("progress")

    def _write(self, topic: str, note: dict[str, Any]) -> None:
        draft = Path(f"{self._stem}.draft")
        try:
            draft.write_text(json.dumps(note))
            draft.replace(f"{self._stem}.{topic}")
        except OSError:
            logger.warning("The import goes on without its note %s.%s", self._stem, topic, exc_info=True)

    def _read(self, topic: str) -> dict[str, Any]:
        try:
            return json.loads(Path(f"{self._stem}.{topic}").read_text()) if self._stem else {}
        except FileNotFoundError:
            return {}

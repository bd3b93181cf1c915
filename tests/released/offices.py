"""The offices that each release saved, and what that release said they held."""

import json
from pathlib import Path

DATA = Path(__file__).parents[1] / "data"
RELEASES = sorted(folder for folder in (DATA / "released").iterdir() if folder.is_dir())
DATABASES = ("sqlite", "postgresql")


def recorded_facts(release, database):
    return json.loads((release / f"{database}.json").read_text(encoding="utf-8"))

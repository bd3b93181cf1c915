"""The plans that come with the product: a folder each, with `plan.toml` and one CSV file a table."""

import csv
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import StoredRow

DATA = Path(__file__).parent / "data"


@dataclass(frozen=True)
class ShippedPlan:
    code: str
    name: str
    line: int
    harvest_year: int
    source: str
    rows: tuple[StoredRow, ...]

    def rulebook(self) -> Rulebook:
        return Rulebook(self.code, self.rows)


@cache
def shipped_plans() -> dict[str, ShippedPlan]:
    return {folder.name: _read_plan(folder) for folder in sorted(DATA.iterdir()) if folder.is_dir()}


def _read_plan(folder: Path) -> ShippedPlan:
    heading = tomllib.loads((folder / "plan.toml").read_text(encoding="utf-8"))
    rows = tuple(row for path in sorted(folder.glob("*.csv")) for row in _read_table(path))
    return ShippedPlan(code=folder.name, rows=rows, **heading)


def _read_table(path: Path) -> list[StoredRow]:
    rows = []
    with path.open(encoding="utf-8", newline="") as lines:
        for record in csv.DictReader(lines):
            clause, basis, note = record.pop("clause"), record.pop("basis"), record.pop("note", "")
            cells = {name: text for name, text in record.items() if text}
            rows.append(StoredRow(path.stem, cells, clause, basis, note))
    return rows

"""Digests of all that `verify` compares, for each version of the engine.

A case is tied for good to the tariff rows that it was first recorded with, as a stored settlement is. So an
edit to a shipped plan changes no digest.
"""

import csv
import gzip
import json
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import astuple
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from claims.engine import read_case, settle
from claims.settlements.shares import margin_of, shares_of
from common.fingerprints import digest_of
from common.problems import Refused
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.steps import as_json
from tariffs.services.rulebooks import rows_digest
from tariffs.shipped import shipped_plans
from tests.released.offices import DATA, DATABASES, RELEASES, recorded_facts

FOLDER = DATA / "engine"
COMMAND = ".venv/bin/python -m tests.released.record"
DIGITS = 12


class Case(NamedTuple):
    name: str
    data: dict
    tariff: str | None = None
    """The digest of its rows, where an office stored it with some."""


class Entry(NamedTuple):
    name: str
    case: str
    tariff: str
    output: str


class EngineChanged(Exception):
    def __init__(self, version, names):
        super().__init__(
            f"The engine's output changed on {len(names)} cases ({', '.join(names[:5])}), but ENGINE_VERSION "
            f"is still {version}, so `pedrisco verify` would call stored settlements ALTERADO. Undo the "
            f"change, or raise ENGINE_VERSION in claims/engine/__init__.py and run `{COMMAND}`."
        )


def stored_cases():
    """By a digest of the case itself, so that an edited case is a new one."""
    found = []
    for path in (*sorted((DATA / "cases").glob("*.jsonl")), FOLDER / "rare-steps.jsonl"):
        for line in path.read_text(encoding="utf-8").splitlines():
            data = json.loads(line, parse_float=Decimal)
            data.pop("working", None)
            if "error" not in data.pop("expect", {}):
                found.append(Case(f"{path.stem}/{data['id']}", data))
    for release in RELEASES:
        for database in DATABASES:
            for pk, stored in recorded_facts(release, database)["settlements"].items():
                found.append(Case(f"{release.name}/{pk}", stored["case"], stored["tariff"][:DIGITS]))
    cases = {}
    for case in found:
        cases.setdefault(digest_of([case.data, case.tariff])[:DIGITS], case)
    return cases


@cache
def released_tariffs():
    query = 'SELECT version_id, "table", cells, clause, basis, note FROM tariffs_tariffrow ORDER BY position'
    tariffs = {}
    for release in RELEASES:
        versions = {}
        with (
            zipfile.ZipFile(release / "sqlite.zip") as backup,
            closing(sqlite3.connect(":memory:")) as office,
        ):
            image = bytearray(backup.read("database"))
            image[18:20] = b"\1\1"  # The header asks for a write-ahead log, which needs a file.
            office.deserialize(image)
            for version, table, cells, *source in office.execute(query):
                versions.setdefault(version, []).append(StoredRow(table, json.loads(cells), *source))
        tariffs |= {rows_digest(rows)[:DIGITS]: rows for rows in versions.values()}
    return tariffs


def frozen_shipped_tariff(plan, folder):
    """The digest of the plan's rows as they are today, of which a copy is kept if no office holds them."""
    rows = shipped_plans()[plan].rows
    tariff = rows_digest(rows)[:DIGITS]
    if tariff not in released_tariffs() and not (path := folder / f"tariff-{tariff}.json.gz").exists():
        path.write_bytes(gzip.compress(json.dumps(list(map(astuple, rows))).encode(), mtime=0))
    return tariff


@cache
def rulebook(plan, tariff, folder):
    if tariff in released_tariffs():
        return Rulebook(plan, released_tariffs()[tariff])
    rows = json.loads(gzip.decompress((folder / f"tariff-{tariff}.json.gz").read_bytes()))
    return Rulebook(plan, [StoredRow(*row) for row in rows])


def output_of(case, tariff, folder=FOLDER):
    """None for a refusal, whose words are never stored."""
    try:
        answer = settle(rulebook(case.data["plan"], tariff, folder), read_case(case.data))
    except Refused:
        return None
    shares = shares_of(case.data, answer).items()
    derived = {
        "shares": sorted((*loss, it.cents, it.parcels, it.damage_millionths) for loss, it in shares),
        "margins": [
            None if margin is None else margin.normalize() for margin in map(margin_of, answer.lines)
        ],
    }
    return as_json(answer) | as_json(derived)


def output_digest(output):
    return "refused" if output is None else digest_of(output)[:DIGITS]


def recorded_versions(folder=FOLDER):
    return sorted(int(path.stem.removeprefix("version-")) for path in folder.glob("version-*.csv"))


def entries_of(version, folder=FOLDER):
    if version not in recorded_versions(folder):
        return {}
    with (folder / f"version-{version}.csv").open(encoding="utf-8", newline="") as lines:
        return {row["case"]: Entry(**row) for row in csv.DictReader(lines)}


def recorded_outputs(version, cases, folder=FOLDER):
    """Today's output for each case that the version has recorded. Raises if any is not the recorded one."""
    entries = [entry for key, entry in entries_of(version, folder).items() if key in cases]
    outputs = {entry.case: output_of(cases[entry.case], entry.tariff, folder) for entry in entries}
    if changed := [entry.name for entry in entries if output_digest(outputs[entry.case]) != entry.output]:
        raise EngineChanged(version, changed)
    return outputs


def record(version, cases, folder=FOLDER):
    """Only ever adds entries, and returns them."""
    known = recorded_outputs(version, cases, folder)
    tied = {
        key: it.tariff for old in recorded_versions(folder) for key, it in entries_of(old, folder).items()
    }
    added = []
    for key, case in cases.items():
        if key not in known:
            tariff = case.tariff or tied.get(key) or frozen_shipped_tariff(case.data["plan"], folder)
            added.append(Entry(case.name, key, tariff, output_digest(output_of(case, tariff, folder))))
    header = [] if version in recorded_versions(folder) else [Entry._fields]
    with (folder / f"version-{version}.csv").open("a", encoding="utf-8", newline="") as lines:
        csv.writer(lines, lineterminator="\n").writerows([*header, *added])
    return added

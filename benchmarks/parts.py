"""The parts of the benchmark, in an order that lets them share one season."""

from collections.abc import Iterator

from django.db import connection

from benchmarks import documents, engine, importing, pages, sigpac
from benchmarks.figures import Figure
from benchmarks.floor import floor_seconds
from benchmarks.midseason import reach_midseason
from benchmarks.planting import plant_season
from benchmarks.running import Run, Workers
from benchmarks.scratch import Scratch

_PAGES_SHOWN = 5
_PAGE_MILLISECONDS = 300


def figures(scratch: Scratch, parcels: int, parts: set[str]) -> Iterator[Figure]:
    _empty(scratch)
    if "engine" in parts:
        yield from engine.measure()
    if parts - {"engine"}:
        plant_season(parcels)
    if parts & {"run", "pages", "growth"}:
        with Workers() as workers:
            first, second = workers.run_season(), workers.run_season()
    if "run" in parts:
        yield from _run_figures(first, second, parcels, scratch)
    if "pdf" in parts:
        yield from documents.measure()
    if "pages" in parts:
        yield from _page_figures()
    if "sigpac" in parts:
        yield from sigpac.measure()
    if "import" in parts:
        yield from _import_figures(scratch)
    if "growth" in parts:
        _empty(scratch)
        plant_season(parcels // 10)
        with Workers() as workers:
            small = workers.run_season()
        yield Figure(f"Season run of {parcels // 10:,} parcels", small.seconds, "s")
        yield Figure(f"Growth to {parcels:,} parcels", first.seconds / small.seconds, "times", at_most=11)


def _empty(scratch: Scratch) -> None:
    connection.close()
    scratch.start_afresh()


def _import_figures(scratch: Scratch) -> Iterator[Figure]:
    files = {scratch.home / f"declaraciones-{copies}.csv": copies for copies in (1, importing.COPIES)}
    rows = {file: importing.write_declarations(file, copies) for file, copies in files.items()}
    imported = []
    for file, count in rows.items():
        _empty(scratch)
        imported.append(importing.measure(file, count))
    yield from importing.figures(*imported)


def _run_figures(first: Run, second: Run, parcels: int, scratch: Scratch) -> Iterator[Figure]:
    yield Figure(f"Season run of {parcels:,} parcels, two workers", first.seconds, "s")
    yield Figure("  its rate", parcels / first.seconds, "parcels/s")
    yield Figure("  a worker's peak memory", first.peak_megabytes, "MB", at_most=300)
    yield Figure("Second run", second.seconds, "s")
    yield Figure("  against the first", 100 * second.seconds / first.seconds, "%", at_most=10)
    reading, writing = floor_seconds(scratch.database_url)
    yield Figure("Floor, reading", reading, "s")
    yield Figure("Floor, writing", writing, "s")
    yield Figure("  its rate", parcels / (reading + writing), "parcels/s")
    yield Figure("Season run against the floor", first.seconds / (reading + writing), "times", at_most=10)


def _page_figures() -> Iterator[Figure]:
    reach_midseason()
    timed = pages.measure(slow_from=_PAGE_MILLISECONDS * 2 / 3)
    slowest_first = sorted(timed.items(), key=lambda page: page[1], reverse=True)
    for rank, (name, (milliseconds, in_queries)) in enumerate(slowest_first, 1):
        if rank <= _PAGES_SHOWN or milliseconds > _PAGE_MILLISECONDS:
            label = f"Page {rank} of {len(slowest_first)}, p95: {name}"
            yield Figure(label, milliseconds, "ms", at_most=_PAGE_MILLISECONDS)
            yield Figure("  in queries", in_queries, "%")

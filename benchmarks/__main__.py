"""Measure Pedrisco against its targets, on the servers that DATABASE_URL and REDIS_URL name."""

import os
from argparse import ArgumentParser

import django

from benchmarks.scratch import scratch_office

PARTS = ("engine", "run", "pdf", "pages", "sigpac", "import", "growth")
FEWEST_PARCELS = 2000


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--parcels", type=int, default=100_000)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part is called {', '.join(sorted(unknown))}; choose from {', '.join(PARTS)}")
    if options.parcels < FEWEST_PARCELS:
        parser.error(f"--parcels must be {FEWEST_PARCELS} or more, so that the season has a cooperative")
    if not os.environ.get("DATABASE_URL", "").startswith("postgres") or not os.environ.get("REDIS_URL"):
        parser.error("set DATABASE_URL (PostgreSQL, with the right to create databases) and REDIS_URL")
    with scratch_office() as scratch:
        django.setup()
        # Models can be imported only once Django is set up.
        from benchmarks.parts import figures

        print(f"{options.parcels:,} parcels, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
        for figure in figures(scratch, options.parcels, set(options.parts or PARTS)):
            print(figure, flush=True)


if __name__ == "__main__":
    main()

"""Fill the empty database named by DATABASE_URL with a seeded season."""

import os
from argparse import ArgumentParser

import django
from django.core.management import call_command


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.season", description=__doc__)
    parser.add_argument("--parcels", type=int, default=100_000)
    parcels = parser.parse_args().parcels
    if not os.environ.get("DATABASE_URL", "").startswith("postgres"):
        parser.error("DATABASE_URL must name a PostgreSQL database")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    django.setup()
    # Models can be imported only once Django is set up.
    from benchmarks.planting import plant_season
    from policies.models import Holder

    call_command("setup", verbosity=0)
    if Holder.objects.exists():
        parser.error("the database already holds an office's data")
    print(f"{parcels:,} parcels in {plant_season(parcels):,} policies")


if __name__ == "__main__":
    main()

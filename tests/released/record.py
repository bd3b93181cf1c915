"""Records the digests of a new ENGINE_VERSION, or those of new cases. It never changes a recorded one."""

import os
import sys

import django


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from claims.engine import ENGINE_VERSION
    from tests.released.engine_digests import EngineChanged, record, stored_cases

    try:
        added = record(ENGINE_VERSION, stored_cases())
    except EngineChanged as refusal:
        sys.exit(f"Nothing was recorded. {refusal}")
    print(f"Engine {ENGINE_VERSION}: {len(added)} cases recorded in tests/data/engine.")
    for entry in added:
        if entry.output == "refused":
            print(f"The engine refuses {entry.name}.")


if __name__ == "__main__":
    main()

"""Keeps the translations: `python -m scripts.messages update|check|compile`."""

import argparse
from pathlib import Path

import polib

from scripts.messages.catalogues import faults, updated
from scripts.messages.extracting import ROOT, product_messages

LOCALE = ROOT / "locale"
CATALOGUES = {language: LOCALE / language / "LC_MESSAGES" / "django.po" for language in ("ca", "en")}


def _read(path: Path) -> list[polib.POEntry]:
    return list(polib.pofile(str(path))) if path.exists() else []


def update() -> None:
    messages = product_messages()
    for language, path in CATALOGUES.items():
        catalogue = updated(_read(path), messages, language)
        path.parent.mkdir(parents=True, exist_ok=True)
        catalogue.save(str(path))
        print(f"{language}: {len(catalogue.untranslated_entries())} of {len(catalogue)} to translate")


def check() -> None:
    messages = product_messages()
    found = [
        f"{code}: {fault}" for code, path in CATALOGUES.items() for fault in faults(_read(path), messages)
    ]
    if found:
        raise SystemExit("\n".join([*found, f"{len(found)} faults. Run `make messages`, then edit locale/."]))


def compile_all() -> None:
    for path in LOCALE.rglob("*.po"):
        polib.pofile(str(path)).save_as_mofile(str(path.with_suffix(".mo")))


if __name__ == "__main__":
    actions = {"update": update, "check": check, "compile": compile_all}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=actions)
    actions[parser.parse_args().action]()

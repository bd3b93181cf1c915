"""Every text that users read: from Python, from templates, and from the shipped plans."""

import ast
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import polib
from django.utils.translation.template import templatize

from tariffs.rulebook.texts import CLAUSE_CONTEXT, PLAN_CONTEXT, clause_pattern, worded_cells
from tariffs.shipped import shipped_plans

ROOT = Path(__file__).resolve().parents[2]
_PACKAGES = ("banking", "claims", "common", "config", "ledger", "office", "parcels", "policies", "tariffs")
_KEYWORDS = (
    *("gettext_lazy", "gettext_noop", "ngettext_lazy:1,2"),
    *("pgettext:1c,2", "pgettext_lazy:1c,2", "pgettext_noop:1c,2"),
    *("npgettext:1c,2,3", "npgettext_lazy:1c,2,3"),
)


def product_messages() -> list[polib.POEntry]:
    modules = [path for name in _PACKAGES for path in (ROOT / name).rglob("*.py")]
    sources = [path for path in modules if "migrations" not in path.parts]
    templates = [path for path in (ROOT / "templates").rglob("*") if path.is_file()]
    found = [*marked_in(sorted([*sources, *templates])), *_plan_messages()]
    return list({(entry.msgctxt, entry.msgid): entry for entry in found}.values())


def marked_in(paths: Iterable[Path]) -> list[polib.POEntry]:
    with TemporaryDirectory() as folder:
        copies = []
        for number, path in enumerate(paths):
            copies.append(Path(folder, f"{number}-{path.name}"))
            copies[-1].write_text(_as_python(path), encoding="utf-8")
        options = ["--language=Python", "--from-code=UTF-8", "--no-location", "--add-comments=Translators"]
        keywords = [f"--keyword={keyword}" for keyword in _KEYWORDS]
        run = subprocess.run(
            ["xgettext", *options, *keywords, "--output=-", *copies], capture_output=True, encoding="utf-8"
        )
    if run.returncode:
        raise SystemExit(run.stderr)
    return list(polib.pofile(run.stdout, encoding="utf-8"))


def _as_python(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        return templatize(text, origin=str(path))
    # Older versions of xgettext do not look inside f-strings.
    inside = (node.value for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FormattedValue))
    return "\n".join([text, *map(ast.unparse, inside)])


def _plan_messages() -> Iterator[polib.POEntry]:
    texts: set[str] = set()
    examples: dict[str, str] = {}
    for plan in shipped_plans().values():
        texts |= {plan.name, plan.source}
        for row in plan.rows:
            texts |= {row.note, *worded_cells(row.table, row.cells)}
            examples.setdefault(clause_pattern(row.clause)[0], row.clause)
    for text in filter(None, texts):
        yield polib.POEntry(msgctxt=PLAN_CONTEXT, msgid=text)
    for pattern, example in examples.items():
        yield polib.POEntry(msgctxt=CLAUSE_CONTEXT, msgid=pattern, comment=f"For example: {example}")

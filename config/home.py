"""Where an installation keeps its data, and where the product's own assets are."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

# A wheel carries the templates and static files inside this package; a checkout has them beside it.
IS_CHECKOUT = not (PACKAGE / "assets").is_dir()
ASSETS = PACKAGE.parent if IS_CHECKOUT else PACKAGE / "assets"


def data_home() -> Path:
    default = (ASSETS if IS_CHECKOUT else Path.home()) / ".pedrisco"
    home = Path(os.environ.get("PEDRISCO_HOME") or default).expanduser().resolve()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


def generated_secret(home: Path) -> str:
    """Made on first use. Linking a finished file makes processes that start together agree on one."""
    path = home / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=home) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text()

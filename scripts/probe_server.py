"""Asks a freshly started server for a page in each language and for its static files."""

import re
import sys
import time
from urllib.request import Request, urlopen

SIGN_IN = "/admin/login/"
LANGUAGE_LABELS = {"es": "Idioma", "ca": "Llengua", "en": "Language"}


def fetch(path: str, language: str = "es") -> str:
    request = Request(sys.argv[1] + path, headers={"Cookie": f"django_language={language}"})
    with urlopen(request, timeout=30) as response:
        return response.read().decode(errors="replace")


def wait_for_health() -> None:
    for _attempt in range(120):
        try:
            fetch("/health/")
            return
        except OSError:
            time.sleep(0.5)
    sys.exit("The server did not become healthy.")


wait_for_health()
for code, label in LANGUAGE_LABELS.items():
    if label not in fetch(SIGN_IN, code):
        sys.exit(f"The sign-in page is not translated into {code}.")
assets = re.findall(r'"(/static/[^"]+)"', fetch(SIGN_IN))
if not any("pedrisco/" in asset for asset in assets):
    sys.exit("The sign-in page does not use Pedrisco's own templates.")
for asset in assets:
    fetch(asset)

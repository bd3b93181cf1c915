"""The phone's `checks.js`, run in Chromium with no server."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

from django.contrib.staticfiles import finders
from playwright.sync_api import sync_playwright

from claims.fieldwork.phone.rules import rules_of
from claims.fieldwork.visit import Kind, Visit
from claims.models import Claim
from tests.conftest import BROWSERS

SCRIPTS = Path(finders.find("pedrisco/field"))
# As text both ways, because Playwright is slow to pass large objects.
RUN = """async (text) => {
    const { evaluate, checkHeading } = await import("/checks.js");
    const { visits, asked } = JSON.parse(text);
    return JSON.stringify(asked.map(([place, path, values, others]) =>
        path ? evaluate(visits[place], path, values, { others }) : checkHeading(visits[place], values)));
}"""


@contextmanager
def phone_checks():
    """Gives a function that evaluates each (page's data, path, values, others), or a heading for no path.

    Playwright has a thread of its own, because Django refuses queries beside its event loop.
    """

    def run(asked):
        visits = {id(data): data for data, *_rest in asked}
        places = {key: place for place, key in enumerate(visits)}
        listed = [(places[id(data)], *rest) for data, *rest in asked]
        text = json.dumps({"visits": [*visits.values()], "asked": listed})
        return json.loads(thread.submit(page.evaluate, RUN, text).result())

    stack = ExitStack()
    with ThreadPoolExecutor(1) as thread:
        try:
            page = thread.submit(_blank_page, stack).result()
            yield run
        finally:
            thread.submit(stack.close).result()


def _blank_page(stack):
    chromium = next(filter(None, map(shutil.which, BROWSERS)))
    browser = stack.enter_context(sync_playwright()).chromium.launch(executable_path=chromium)
    page = stack.enter_context(browser).new_page()
    page.route("**/", lambda route: route.fulfill(body="", content_type="text/html"))
    page.route("**/*.js", lambda route: route.fulfill(path=SCRIPTS / route.request.url.rpartition("/")[2]))
    page.goto("http://localhost/")
    return page


def opened(claim, kind=Kind.FINAL):
    visit = Visit(Claim.objects.get(pk=claim.pk), kind)
    return visit, {"rules": rules_of(visit)}


def first_faults(problems):
    """The phone says the first of a field's faults. It writes the facts of a table's gap its own way."""
    return {it["field"]: it["message"].partition(" fila para ")[0] for it in reversed(problems)}


def outcome(answer):
    results = {it["guarantee"]: (it["pct"], "sin cobertura" not in it["text"]) for it in answer["results"]}
    return first_faults(answer["problems"]), results

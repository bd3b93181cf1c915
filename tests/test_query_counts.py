import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.pages import pages
from tests.support.issuing import draft, issue
from tests.support.payments import approved, pay
from tests.support.workflow_world import make_world

pytestmark = pytest.mark.once


def add_rows(signed_in):
    world = make_world(signed_in)
    issue(draft(), world.clients["staff"].user)
    return world


def queries_of(page):
    with CaptureQueriesContext(connection) as queries:
        page.open()
    # A token notes its use once a minute, whatever the page.
    return sum(not query["sql"].startswith('UPDATE "common_apitoken"') for query in queries)


def test_no_list_makes_more_queries_for_more_rows(signed_in, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    manager = add_rows(signed_in).approver
    # One search of each list is enough: the one that finds the most.
    walked = [page for page in pages() if "?" not in page.url or page.url.endswith("=a")]
    for page in walked:
        page.open()
    few = {page.name: queries_of(page) for page in walked}
    pay(manager)
    add_rows(signed_in)
    approved(manager)
    more = {page.name: queries_of(page) for page in walked}
    assert {name: (few[name], count) for name, count in more.items() if count > few[name]} == {}

"""Walks the whole URLconf, so that a new route is tried without anyone adding it here."""

import re
from copy import deepcopy
from unittest.mock import patch
from urllib.parse import urljoin

import pytest
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.test import Client, override_settings

from tests.support.api import Api
from tests.support.records import client_for
from tests.support.routes import one_of_everything, routes
from tests.support.workflow_world import make_world

pytestmark = pytest.mark.once

LOGIN = "/admin/login/"
PUBLIC = {"set_language", "health", "admin:login", "field:offline", "field:worker"}
# Whoever signs in has these: their own account, lists of what is theirs, and the API's description.
OWN = {
    *("/", "admin:index", "admin:logout", "admin:jsi18n", "admin:totp_enrol", "admin:totp_verify"),
    *("admin:password_change", "admin:password_change_done", "field:visits", "field:session"),
    *(
        "admin:common_apitoken_changelist",
        "admin:common_apitoken_create",
        "admin:common_apitoken_export_list",
    ),
    *("admin:search", "api:schema", "api:docs"),
}
# These hide other people's records with a 404. Anywhere else, a 404 could be hiding a missing check.
NOT_FOUND = re.compile(r"field:|.*common.apitoken|admin:app_list|/admin/nowhere|/api/v1/$")
# Signing out and using a token leave their mark, whoever does it.
MARKS = {"django_session", "axes_accesslog", "common_apitoken"}
WRITE = re.compile(r'\s*(?:INSERT.*?INTO|UPDATE|DELETE FROM) "(\w+)"')


def world_with_routes():
    world = make_world(client_for)
    world.routes = routes(one_of_everything(world, User.objects.create_superuser("admin")))
    return world


@pytest.fixture(scope="module")
def copy_of_world(made_once):
    with override_settings(SIGPAC_URL=""):
        yield made_once(world_with_routes)


@pytest.fixture
def world(copy_of_world, office, caplog):
    # Each of the thousands of refusals would be logged with its traceback. Errors still are.
    caplog.set_level("ERROR", "django.request")
    return copy_of_world()


def walk(world, client):
    """Each route's answer to each method, with the tables that it wrote. Every request is undone."""
    headers = {"authorization": f"Bearer {Api(client.user).secret}"} if hasattr(client, "user") else {}
    client.raise_request_exception, cookies = False, deepcopy(client.cookies)

    landings, granted = {}, {}

    def followed(answer):
        """Hundreds of routes lead to the same few addresses, which answer alike while nothing is written."""
        while answer.status_code in (301, 302):
            address = urljoin(answer.request["PATH_INFO"], answer.url)
            # The sign-in page only carries `next` along.
            key = LOGIN if address.startswith(f"{LOGIN}?") else address
            if written or key not in landings:
                answer = client.get(address, headers=headers)
                if not written:
                    landings[key] = answer
            else:
                answer = landings[key]
        return answer

    def note(execute, sql, *arguments):
        written.update(WRITE.findall(sql))
        return execute(sql, *arguments)

    def permissions(backend, user, obj=None, read=ModelBackend.get_all_permissions):
        """Reading them takes an eighth of the walk, and they too are the same while nothing is written."""
        if written - MARKS or obj is not None:
            return read(backend, user, obj)
        if user.pk not in granted:
            granted[user.pk] = read(backend, user)
        return granted[user.pk]

    remembered = patch.object(ModelBackend, "get_all_permissions", permissions)
    for route in world.routes:
        in_api = route.name.startswith("api:")
        for method in ("get", "post", "patch", "delete") if in_api else ("get", "post"):
            body = {"content_type": "application/json"} if in_api else {"data": {"post": "yes"}}
            client.cookies, written = deepcopy(cookies), set()
            with transaction.atomic(), connection.execute_wrapper(note), remembered:
                send = getattr(client, method)
                answer = followed(send(route.address, headers=headers, **{} if method == "get" else body))
                if answer.streaming and not answer.closed:
                    answer.getvalue()
                transaction.set_rollback(True)
            yield route.name, method, answer, written - MARKS


def gives_nothing(name, answer):
    if answer.status_code == 404:
        return NOT_FOUND.match(name)
    return answer.status_code in (401, 403, 405) or answer.request["PATH_INFO"] == LOGIN


@pytest.mark.parametrize("who", ["anonymous", "no permissions"])
def test_a_stranger_gets_nothing_outside_the_public_routes(world, who):
    client, allowed = Client(), PUBLIC
    if who == "no permissions":
        client.user, allowed = User.objects.create_user("nobody", is_staff=True), PUBLIC | OWN
        client.force_login(client.user)
    assert allowed <= {route.name for route in world.routes}
    leaks = [
        f"{method} {name}: {answer.status_code} {written}"
        for name, method, answer, written in walk(world, client)
        if written or answer.status_code >= 500 or not (name in allowed or gives_nothing(name, answer))
    ]
    assert not leaks, "\n".join(leaks)


@pytest.mark.parametrize("role", ["staff", "adjuster", "manager", "tariff editor", "auditor"])
def test_no_role_breaks_a_route_or_gets_a_cacheable_answer_and_an_auditor_writes_nothing(world, role):
    faults = [
        f"{method} {name}: {answer.status_code} {written}"
        for name, method, answer, written in walk(world, world.clients[role])
        if answer.status_code >= 500
        or (role == "auditor" and written)
        or "private" not in answer["Cache-Control"]
        or answer["X-Content-Type-Options"] != "nosniff"
    ]
    assert not faults, "\n".join(faults)

"""The OpenAPI schema, and every operation in it tried with generated requests."""

import os
import re

import pytest
import schemathesis
from django.contrib.auth.models import User
from django.contrib.staticfiles import finders
from django.core.management import call_command
from django.db import transaction
from django.urls import resolve
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from office.roles import AUDITOR
from policies.models import Installation
from tests.support.api import Api, api_as, faults
from tests.support.issuing import draft
from tests.support.workflow_world import make_world

EXAMPLES = int(os.environ.get("PEDRISCO_API_EXAMPLES", "4"))


def test_the_schema_is_valid_with_no_warnings(office, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")


def test_the_schema_and_its_page_need_a_session_or_a_token(signed_in, client):
    assert faults(client.get("/api/v1/schema/"))[0] == 401
    assert "login" in client.get("/api/v1/docs/").url
    for page in ("schema/", "docs/"):
        assert signed_in(AUDITOR).get(f"/api/v1/{page}").status_code == 200
        assert api_as(AUDITOR).get(page).status_code == 200


def test_the_page_loads_only_our_own_files(office):
    page = api_as(AUDITOR).get("docs/").text
    assert all(" src=" in tag for tag in re.findall("<script[^>]*>", page))
    addresses = re.findall('(?:src|href)="([^"]+)"', page)
    assert addresses
    assert all(finders.find(address.removeprefix("/static/")) for address in addresses)


@pytest.fixture
def api_root(signed_in):
    make_world(signed_in)
    Installation.objects.create(parcel=draft().parcels.get(), kind="net", capital=1, age_years=1)
    return Api(User.objects.create_superuser("root"))


def stored_ids(path):
    """Generated ids would nearly all end in 404."""
    records = resolve(path.partition("{")[0]).func.cls.queryset
    return [] if records is None else list(records.values_list("pk", flat=True)[:10])


def test_no_generated_request_gets_a_server_error_or_an_answer_outside_the_schema(api_root, client):
    schema = schemathesis.openapi.from_dict(api_root.get("schema/").json())
    # Otherwise most invalid requests would just lose their token.
    schema.config.generation.update(with_security_parameters=False)
    operations = [found.ok() for found in schema.get_all_operations()]
    assert operations
    for operation in operations:
        try_operation(operation, api_root, client)


def try_operation(operation, api, client):
    cases = st.one_of(*(operation.as_strategy(generation_mode=mode) for mode in GenerationMode))
    ids = stored_ids(operation.path)

    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(case=cases, stored=st.sampled_from([*ids, None]))
    def attempt(case, stored):
        headers = {"Authorization": f"Bearer {api.secret}"}
        if stored and "id" in (case.path_parameters or {}):
            case.path_parameters["id"] = stored
            record = api.get(f"{operation.path.split('/')[3]}/{stored}/")
            headers["If-Match"] = record.get("ETag", "")
        with transaction.atomic():
            response = case.call(app=in_this_transaction(client), headers=headers)
            transaction.set_rollback(True)
        assert response.status_code < 500, case.as_curl_command()
        operation.validate_response(response)

    attempt()


def in_this_transaction(client):
    """Django's test handler as a WSGI application: unlike the real one, it keeps the connection open."""

    def application(environ, start_response):
        response = client.handler(environ)
        start_response(f"{response.status_code} {response.reason_phrase}", list(response.items()))
        return [response.getvalue()]

    return application

import re
from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from common.models import ApiToken
from office.roles import AUDITOR, STAFF
from tests.support.api import api_as, faults
from tests.support.records import user_with

CREATE, LIST = (f"/admin/common/apitoken/{page}" for page in ("create/", ""))


def status_with(client, secret):
    return client.get("/api/v1/plans/", headers={"authorization": f"Bearer {secret}"}).status_code


def test_a_secret_is_shown_once_and_stored_only_as_a_hash(signed_in, client):
    owner = signed_in(AUDITOR)
    secret = re.search(r"pdr_[\w-]+", owner.post(CREATE, {"name": "ERP", "days": "30"}).text)[0]
    assert status_with(client, secret) == 200
    token = ApiToken.objects.get()
    assert (token.user, bool(token.last_used_at)) == (owner.user, True)
    summary = owner.get(reverse("admin:common_apitoken_summary", args=[token.pk]))
    assert secret not in f"{ApiToken.objects.values().get()}{summary.text}{owner.get(LIST).text}"


@pytest.mark.parametrize(
    "end",
    [
        lambda: ApiToken.objects.update(expires_at=timezone.now()),
        lambda: User.objects.update(is_active=False),
        lambda: User.objects.update(is_staff=False),
    ],
)
def test_a_token_ends_with_its_date_or_its_users_access(office, end):
    api = api_as(STAFF)
    end()
    assert faults(api.get("plans/"))[0] == 401


def test_neither_a_session_nor_a_wrong_secret_opens_the_resources(signed_in, client):
    answer = signed_in(STAFF).get("/api/v1/plans/")
    assert (faults(answer)[0], answer["WWW-Authenticate"], status_with(client, "pdr_ñ")) == (
        401,
        "Bearer",
        401,
    )


@pytest.mark.parametrize("who", ["owner", "superuser", "other"])
def test_only_its_owner_or_a_superuser_sees_and_revokes_a_token(office, client, who):
    api = api_as(STAFF)
    token = ApiToken.objects.get()
    users = {
        "owner": api.user,
        "superuser": User.objects.create_superuser("root"),
        "other": user_with(AUDITOR),
    }
    client.force_login(users[who])
    assert (token.prefix in client.get(LIST).text) == (who != "other")
    client.post(reverse("admin:common_apitoken_revoke", args=[token.pk]))
    assert api.get("plans/").status_code == (200 if who == "other" else 401)


def test_only_a_superuser_makes_a_token_for_someone_else(signed_in, client):
    other, staff = user_with(STAFF), signed_in(STAFF)
    client.force_login(User.objects.create_superuser("root"))
    for maker in (staff, client):
        maker.post(CREATE, {"name": "ERP", "days": "30", "user": other.pk})
    assert [token.user for token in ApiToken.objects.order_by("id")] == [staff.user, other]


def test_the_command_prints_only_the_secret(office, client):
    user_with(STAFF, "marta")
    call_command("create_token", "marta", stdout=(printed := StringIO()))
    assert status_with(client, printed.getvalue().strip()) == 200
    for arguments in (["nobody"], ["marta", "--days", "0"]):
        with pytest.raises(CommandError):
            call_command("create_token", *arguments)

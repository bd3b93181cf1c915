from base64 import b32decode
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from common.api.tokens import create_token
from common.problems import Refused
from office.roles import ADJUSTER, MANAGER, STAFF
from tests.support.api import Api
from tests.support.records import PASSWORD, user_with

ENROL, VERIFY, PAGE = "/admin/totp/", "/admin/totp/verify/", "/admin/claims/claim/"


def attempt(username, password=PASSWORD, **meta):
    return Client().post("/admin/login/", {"username": username, "password": password}, **meta)


def lock_out(username, **meta):
    return [attempt(username, "wrong", **meta).status_code for _ in range(5)]


def administer(admin_client, action, user):
    admin_client.post("/admin/auth/user/", {"action": action, "_selected_action": user.pk})


def test_five_failures_lock_out_one_name_at_one_address(office):
    ana, luis = user_with(STAFF).username, user_with(STAFF).username
    assert lock_out(ana) == [200, 200, 200, 200, 429]
    assert "Espere 15 minutos" in attempt(ana).text
    assert attempt(ana, HTTP_X_FORWARDED_FOR="192.0.2.9").status_code == 429
    assert attempt(luis).status_code == attempt(ana, REMOTE_ADDR="192.0.2.9").status_code == 302


def test_behind_a_proxy_only_the_address_that_it_adds_counts(office, settings):
    settings.BEHIND_PROXY, ana = True, user_with(STAFF).username
    lock_out(ana, HTTP_X_FORWARDED_FOR="192.0.2.1")
    assert attempt(ana, HTTP_X_FORWARDED_FOR="192.0.2.2, 192.0.2.1").status_code == 429
    assert attempt(ana, HTTP_X_FORWARDED_FOR="192.0.2.2").status_code == 302


def test_a_lockout_ends_with_time_or_an_administrator(office, admin_client):
    ana = user_with(STAFF)
    lock_out(ana.username)
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert attempt(ana.username).status_code == 302
    lock_out(ana.username)
    administer(admin_client, "unlock", ana)
    assert attempt(ana.username).status_code == 302


def enrol(client):
    key = b32decode(client.get(ENROL).context["key"].replace(" ", ""))
    assert "no es válido" in client.post(ENROL, {"code": "abcdef"}).text
    assert not TOTPDevice.objects.exists()
    code = totp(key)
    assert client.post(ENROL, {"code": code}).status_code == 302
    return key, code


def test_an_enrolled_user_is_asked_on_every_page_and_a_code_serves_once(signed_in):
    first = signed_in(STAFF)
    key, used = enrol(first)
    assert first.get(PAGE).status_code == 200
    client = attempt(first.user.username).client
    for address in (PAGE, ENROL, "/field/", "/api/v1/schema/", "/admin/common/apitoken/create/"):
        assert client.get(address).url == client.post(address).url == f"{VERIFY}?next={address}"
    assert client.get("/field/session/").status_code == 401
    assert "ya se ha usado" in client.post(VERIFY, {"code": used}).text
    TOTPDevice.objects.update(throttling_failure_count=0)
    assert client.post(f"{VERIFY}?next=//example.com/", {"code": totp(key, drift=1)}).url == "/admin/"
    assert client.get(PAGE).status_code == 200


def test_after_wrong_codes_even_the_right_one_must_wait(signed_in):
    client = signed_in(ADJUSTER)
    device = TOTPDevice.objects.create(user=client.user, throttling_failure_count=9)
    client.post(VERIFY, {"code": "abcdef"})
    assert TOTPDevice.objects.get().throttling_failure_count == 10
    assert "Demasiados intentos" in client.post(VERIFY, {"code": totp(device.bin_key)}).text
    assert client.get("/field/").status_code == 302


def test_it_can_be_required_of_whoever_moves_money(signed_in, admin_client, settings):
    manager, staff = signed_in(MANAGER), signed_in(STAFF)
    earlier = Api(manager.user)
    settings.REQUIRE_TOTP = True
    assert manager.get(PAGE).url == admin_client.get(PAGE).url == f"{ENROL}?next={PAGE}"
    assert staff.get(PAGE).status_code == Api(staff.user).get("claims/").status_code == 200
    assert earlier.get("claims/").status_code == 401
    with pytest.raises(Refused, match="dos pasos"):
        create_token(user=manager.user, name="bank", days=1, by=manager.user)
    enrol(manager)
    assert manager.get(PAGE).status_code == Api(manager.user).get("claims/").status_code == 200
    assert "cree después otra clave" in earlier.get("claims/").text


def test_an_administrator_resets_a_device_and_never_sees_its_key(signed_in, admin_client):
    ana, luis = user_with(STAFF), user_with(STAFF)
    device, _other = (TOTPDevice.objects.create(user=user) for user in (ana, luis))
    assert admin_client.get(f"/admin/otp_totp/totpdevice/{device.pk}/change/").status_code == 404
    administer(signed_in(MANAGER), "reset_totp", luis)
    administer(admin_client, "reset_totp", ana)
    assert list(User.objects.exclude(totpdevice=None)) == [luis]
    call_command("reset_totp", luis.username)
    assert not TOTPDevice.objects.exists()

"""One-time codes (TOTP): who needs them, enrolling a device, checking a code and starting again."""

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from common.problems import Problem, Refused


def is_required_of(user: User) -> bool:
    return settings.REQUIRE_TOTP and any(map(user.has_perm, settings.TOTP_PERMISSIONS))


def device_of(user: User) -> TOTPDevice | None:
    return _devices(user).first()


def has_device(user: User) -> bool:
    return _devices(user).exists()


@transaction.atomic
def enrol(*, user: User, key: str, code: str) -> TOTPDevice:
    """The code proves that the user's application holds the key."""
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if device_of(user):
        raise Refused(_("Ya tiene activada la verificación en dos pasos."))
    device = TOTPDevice.objects.create(user=user, name="TOTP", key=key)
    if not device.verify_token(code):
        raise _wrong_code()
    return device


def verify(*, user: User, code: str) -> TOTPDevice:
    """A code serves once, and each wrong one doubles the wait before the next is looked at."""
    with transaction.atomic():
        device = TOTPDevice.objects.select_for_update().filter(user=user, confirmed=True).first()
        if device and not device.verify_is_allowed()[0]:
            raise Refused(_("Demasiados intentos seguidos. Espere un poco antes de escribir otro código."))
        if device and device.verify_token(code):
            return device
    # Outside the transaction, so that the failure stays counted.
    raise _wrong_code()


def reset_device(*, user: User, by: User) -> None:
    if not by.has_perm("auth.change_user") and by != user:
        raise PermissionDenied
    TOTPDevice.objects.filter(user=user).delete()


def _devices(user: User) -> QuerySet[TOTPDevice]:
    return TOTPDevice.objects.filter(user=user, confirmed=True)


def _wrong_code() -> Refused:
    message = _("El código no es válido o ya se ha usado. Escriba el que muestre ahora la aplicación.")
    return Refused(Problem(message, field="code"))

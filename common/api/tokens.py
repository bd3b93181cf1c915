"""Making, revoking and recognising tokens."""

import hashlib
import secrets
from datetime import timedelta

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext as _

from common import second_factor
from common.models import ApiToken
from common.problems import Problem, Refused

USUAL_DAYS, MOST_DAYS = 90, 730
_NAME_LENGTH = 100
# Noting every use would turn every read into a write.
_USE_PRECISION = timedelta(minutes=1)


def create_token(*, user: User, name: str, days: int, by: User) -> str:
    """Returns the secret, which cannot be read again."""
    _require_owner(user, by)
    problems = []
    if not (user.is_active and user.is_staff):
        problems.append(Problem(_("El usuario debe estar activo y poder entrar en Pedrisco."), field="user"))
    if second_factor.is_required_of(user) and not second_factor.device_of(user):
        problems.append(
            Problem(_("El usuario debe activar antes la verificación en dos pasos."), field="user")
        )
    if not 0 < len(name) <= _NAME_LENGTH or not name.isprintable():
        message = _("Indique un nombre de hasta %(most)d caracteres.") % {"most": _NAME_LENGTH}
        problems.append(Problem(message, field="name"))
    if not 1 <= days <= MOST_DAYS:
        problems.append(Problem(_("Indique de 1 a %(most)d días.") % {"most": MOST_DAYS}, field="days"))
    if problems:
        raise Refused(problems)
    secret = f"pdr_{secrets.token_urlsafe(32)}"
    expires_at = timezone.now() + timedelta(days=days)
    ApiToken.objects.create(
        user=user, name=name, prefix=secret[:10], digest=_digest(secret), expires_at=expires_at
    )
    return secret


def revoke_token(*, token: ApiToken, by: User) -> None:
    _require_owner(token.user, by)
    ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())


def use_token(secret: str) -> ApiToken | None:
    """The live token of someone who could also sign in to the pages."""
    tokens = ApiToken.objects.select_related("user").filter(user__is_active=True, user__is_staff=True)
    token, now = tokens.filter(digest=_digest(secret)).first(), timezone.now()
    if not token or not token.is_live:
        return None
    if not token.last_used_at or now - token.last_used_at > _USE_PRECISION:
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def bypasses_second_factor(token: ApiToken) -> bool:
    """It was made with a password alone, or with a device since replaced, by someone who must use one."""
    if not second_factor.is_required_of(token.user):
        return False
    device = second_factor.device_of(token.user)
    return device is None or token.created_at < device.created_at


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _require_owner(owner: User, by: User) -> None:
    if by != owner and not by.is_superuser:
        raise PermissionDenied

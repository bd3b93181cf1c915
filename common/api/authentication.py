from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from common.api.tokens import bypasses_second_factor, use_token
from common.models import ApiToken


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if not (token := use_token(secret.strip())):
            raise AuthenticationFailed(_("La clave no existe, ha caducado o se ha revocado."))
        if bypasses_second_factor(token):
            raise AuthenticationFailed(
                _("Su usuario necesita la verificación en dos pasos. Actívela y cree después otra clave.")
            )
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"

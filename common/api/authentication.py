from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from common.api.tokens import use_token
from common.models import ApiToken


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if token := use_token(secret.strip()):
            return token.user, token
        raise AuthenticationFailed(_("La clave no existe, ha caducado o se ha revocado."))

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"

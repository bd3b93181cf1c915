from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from common.commands import PedriscoCommand
from common.problems import Refused
from common.second_factor import reset_device


class Command(PedriscoCommand):
    help = "Forget a user's TOTP device, so that they can enrol another."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USER")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        if not (user := User.objects.filter(username=username).first()):
            raise Refused(_("No existe el usuario «%(name)s».") % {"name": username})
        reset_device(user=user, by=user)
        self.stdout.write(_("Verificación en dos pasos restablecida."))

from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from common.api.tokens import USUAL_DAYS, create_token
from common.commands import PedriscoCommand
from common.problems import Refused


class Command(PedriscoCommand):
    help = "Print a new API token for a user. It cannot be shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USER")
        parser.add_argument("--name", default="create_token", help="what the token is for")
        parser.add_argument(
            "--days", type=int, default=USUAL_DAYS, help="days until it expires (%(default)s)"
        )

    def handle(self, *args: Any, username: str, name: str, days: int, **options: Any) -> None:
        if not (user := User.objects.filter(username=username).first()):
            raise Refused(_("No existe el usuario «%(name)s».") % {"name": username})
        self.stdout.write(create_token(user=user, name=name, days=days, by=user))

from typing import Any

from django.utils.translation import gettext as _

from common.commands import PedriscoCommand
from config.demo.season import LOGINS, load_demo


class Command(PedriscoCommand):
    help = "Load a made-up season into an empty office, and print a new password for each role's login."

    def handle(self, *args: Any, **options: Any) -> None:
        passwords = load_demo()
        self.stdout.write(f"\n{_('Usuario'):<12}{_('Contraseña'):<17}{_('Función')}")
        for username, password in passwords.items():
            role = LOGINS[username].name if username in LOGINS else _("Usuarios y permisos")
            self.stdout.write(f"{username:<12}{password:<17}{role}")
        self.stdout.write("")

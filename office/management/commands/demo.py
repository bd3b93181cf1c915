from typing import Any

from django.utils.translation import gettext as _

from common.commands import PedriscoCommand
from office.demo.agenda import agenda
from office.demo.season import load_demo


class Command(PedriscoCommand):
    help = "Load made-up seasons into an empty office, and print a new password for each role's login."

    def handle(self, *args: Any, **options: Any) -> None:
        passwords, awaiting = load_demo(), agenda()
        self.stdout.write(f"\n{_('Usuario'):<12}{_('Contraseña'):<17}{_('Le espera')}")
        for username, password in passwords.items():
            self.stdout.write(f"{username:<12}{password:<17}{awaiting[username]}")
        self.stdout.write("")

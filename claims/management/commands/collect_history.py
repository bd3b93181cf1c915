from typing import Any

from django.utils.translation import gettext as _

from claims.history.holders import collect_history, describe
from common.commands import PedriscoCommand


class Command(PedriscoCommand):
    help = _("Lleva al histórico los resultados de nuestras pólizas, sin tocar lo anotado ni lo cargado.")

    def handle(self, *args: Any, **options: Any) -> None:
        for line in describe(collect_history(by=None)):
            self.stdout.write(line)

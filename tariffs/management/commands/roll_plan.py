from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from common.commands import PedriscoCommand
from tariffs.services.new_year import roll_forward
from tariffs.services.rulebooks import plan_by_code


class Command(PedriscoCommand):
    help = "Start a new year's plan as a draft, with the tables of an earlier one and their dates shifted."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("plan", help="the code of the plan to copy")
        parser.add_argument("code", help="the new plan's code")
        parser.add_argument("--name", required=True, help="the new plan's name")
        parser.add_argument("--harvest-year", required=True, type=int, help="the new plan's harvest")

    def handle(self, *args: Any, plan: str, code: str, name: str, harvest_year: int, **options: Any) -> None:
        draft = roll_forward(
            plan=plan_by_code(plan), code=code, name=name, harvest_year=harvest_year, by=None
        )
        self.stdout.write(
            _("Creado el borrador %(draft)s. Revíselo y publíquelo en Tarifas.") % {"draft": draft}
        )

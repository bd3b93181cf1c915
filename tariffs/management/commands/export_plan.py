from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from common.commands import PedriscoCommand, write_file
from common.problems import Refused
from tariffs.services.rulebooks import plan_by_code
from tariffs.services.workbooks import export_workbook


class Command(PedriscoCommand):
    help = "Write a plan's tables to one workbook."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("plan", help="the plan's code")
        parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the XLSX file to write")
        parser.add_argument("--draft", action="store_true", help="the draft, not the published version")

    def handle(self, *args: Any, plan: str, output: str, draft: bool, **options: Any) -> None:
        found = plan_by_code(plan)
        if not (version := found.draft() if draft else found.current_version()):
            if draft:
                raise Refused(_("El plan %(plan)s no tiene borrador.") % {"plan": plan})
            raise Refused(_("El plan %(plan)s aún no se ha publicado. Use --draft.") % {"plan": plan})
        write_file(output, export_workbook(version))

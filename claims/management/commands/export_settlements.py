from typing import Any

from django.core.management.base import CommandParser

from claims.settlements.export import HEADER, settlement_rows
from claims.settlements.season import live_settlements
from common.commands import PedriscoCommand
from common.tables import write_csv
from tariffs.services.rulebooks import plan_by_code


class Command(PedriscoCommand):
    help = "Write each declaration's live settlement as CSV on standard output."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--plan", help="a plan's code (default: every plan)")

    def handle(self, *args: Any, plan: str | None, **options: Any) -> None:
        settlements = live_settlements(plan_by_code(plan).pk if plan else None)
        write_csv(self.stdout, HEADER, settlement_rows(settlements))

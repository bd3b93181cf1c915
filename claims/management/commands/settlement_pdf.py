from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from claims.settlements.documents import settlement_pdf
from claims.settlements.season import live_settlements
from common.commands import PedriscoCommand, write_file
from common.problems import Refused
from policies.models import Declaration


class Command(PedriscoCommand):
    help = "Write the PDF of a policy's live settlement. A draft is watermarked."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("policy", metavar="POLIZA")
        parser.add_argument("-o", "--output", metavar="FILE", required=True)

    def handle(self, *args: Any, policy: str, output: str, **options: Any) -> None:
        if not Declaration.objects.filter(number=policy).exists():
            raise Refused(_("No existe la póliza «%(policy)s».") % {"policy": policy})
        settlement = live_settlements().filter(declaration__number=policy).first()
        if settlement is None:
            raise Refused(
                _("La póliza %(policy)s no tiene liquidación. Ejecute: pedrisco settle") % {"policy": policy}
            )
        write_file(output, settlement_pdf(settlement))

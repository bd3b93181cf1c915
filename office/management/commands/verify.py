from itertools import chain
from typing import Any

from django.utils.translation import gettext as _

from claims.settlements.advance_verification import verify_advances
from claims.settlements.verification import Cause, approved_settlements, verify
from common.commands import PedriscoCommand
from common.problems import Refused
from ledger.verification import verify_ledger


class Command(PedriscoCommand):
    help = "Recompute settlements and advances; check tariffs, PDFs and ledger. Exits with 1 on any finding."

    def handle(self, *args: Any, **options: Any) -> None:
        labels = {
            Cause.ALTERED: _("ALTERADO"),
            Cause.MISSING: _("FALTA"),
            Cause.OTHER_ENGINE: _("OTRO MOTOR"),
        }
        counts = {"approved": approved_settlements().count(), "findings": 0}
        for finding in chain(verify(), verify_advances(), verify_ledger()):
            counts["findings"] += 1
            self.stdout.write(f"{labels[finding.cause]}\t{finding.subject}\t{finding.detail}")
        summary = _("Liquidaciones aprobadas: %(approved)d. Discrepancias: %(findings)d.") % counts
        if counts["findings"]:
            raise Refused(summary)
        self.stdout.write(summary)

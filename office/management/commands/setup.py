from typing import Any

from django.core.management import call_command
from django.utils.translation import gettext as _

from common.commands import PedriscoCommand
from ledger.journal import book_earlier_records
from office.reference_data import install_reference_data


class Command(PedriscoCommand):
    help = "Migrate the database, load provinces, plans and roles, and book earlier records. Safe to repeat."
    needs_setup = False

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("migrate", interactive=False, verbosity=0)
        for message in install_reference_data():
            self.stdout.write(message)
        if booked := book_earlier_records():
            self.stdout.write(
                _("Pólizas anteriores llevadas al libro diario: %(count)d.") % {"count": booked}
            )
        self.stdout.write(_("Pedrisco está preparado."))

from django.db import transaction

from ledger.accounts import install_accounts
from office.roles import install_roles
from parcels.services import install_shipped_territory
from policies.models import Insurer
from tariffs.services.shipped_plans import install_shipped_plans


@transaction.atomic
def install_reference_data() -> list[str]:
    """All that an empty office needs. Safe to repeat; returns what is worth telling."""
    install_shipped_territory()
    install_roles()
    install_accounts()
    Insurer.current()
    return install_shipped_plans()

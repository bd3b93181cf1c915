from django.utils import translation

from ledger.chart import DEFAULTS, Role
from ledger.models import Account


def install_accounts() -> None:
    """Those that the office already has stay as it left them."""
    present = accounts_by_role()
    with translation.override("es"):
        for role in Role:
            if role not in present:
                Account.objects.create(role=role, code=DEFAULTS[role].code, name=str(role.label))


def accounts_by_role() -> dict[str, Account]:
    """In the order of their codes."""
    return {account.role: account for account in Account.objects.all()}

"""The office's roles, as groups of permissions."""

from dataclasses import dataclass

from django.contrib.auth.models import Group, Permission

from common.models import SetupMark
from common.translation import pgettext_noop

OWN_APPS = ("banking", "claims", "ledger", "policies", "tariffs", "parcels")
EDIT = ("add", "change", "delete")


@dataclass(frozen=True)
class Role:
    name: str
    views: tuple[str, ...] = ()
    """Apps whose records it can read."""
    edits: tuple[str, ...] = ()
    """Models, as `app.model`, that it can add, change and delete."""
    may: tuple[str, ...] = ()

    def grants(self, permission: Permission) -> bool:
        app, model = permission.content_type.app_label, permission.content_type.model
        action = permission.codename.removesuffix(f"_{model}")
        return (
            (action == "view" and app in self.views)
            or (action in EDIT and f"{app}.{model}" in self.edits)
            or f"{app}.{permission.codename}" in self.may
        )


STAFF = Role(
    pgettext_noop("role", "Administración"),
    views=OWN_APPS,
    edits=(
        *(
            "policies.holder",
            "policies.holderseason",
            "policies.collective",
            "policies.declaration",
            "policies.insuredparcel",
            "policies.installation",
        ),
        *(
            "claims.claim",
            "claims.appraisal",
            "claims.damage",
            "claims.installationdamage",
            "claims.findings",
        ),
        "policies.beneficiary",
        "policies.parcelseason",
        *("parcels.comarca", "parcels.landuse", "parcels.municipality", "parcels.recinto"),
    ),
    may=(
        "policies.import_declarations",
        "policies.import_history",
        "policies.issue_declaration",
        "policies.add_amendment",
        "policies.record_payment",
        "policies.add_debitbatch",
        "banking.add_bankfile",
        "banking.match_bankline",
        "claims.import_appraisals",
        "claims.add_cancellation",
        "claims.add_seasonrun",
        "claims.assign_claim",
    ),
)
ADJUSTER = Role(pgettext_noop("role", "Peritación"), views=("tariffs",), may=("claims.inspect_claim",))
MANAGER = Role(
    pgettext_noop("role", "Dirección"),
    views=OWN_APPS,
    may=(
        "claims.add_seasonrun",
        "claims.assign_claim",
        "claims.approve_settlement",
        "claims.add_cancellation",
        "claims.confirm_cancellation",
        "claims.add_paymentbatch",
        "claims.return_transfer",
        "claims.record_recovery",
        "claims.write_off_recovery",
        "claims.confirm_account",
        "banking.add_bankfile",
        "banking.match_bankline",
        "policies.change_insurer",
        "ledger.change_account",
    ),
)
TARIFF_EDITOR = Role(
    pgettext_noop("role", "Tarifas"),
    views=("tariffs", "parcels"),
    edits=("tariffs.planversion",),
    may=("tariffs.add_plan", "tariffs.change_plan", "tariffs.publish_planversion"),
)
AUDITOR = Role(pgettext_noop("role", "Auditoría"), views=(*OWN_APPS, "common"))

ROLES = (STAFF, ADJUSTER, MANAGER, TARIFF_EDITOR, AUDITOR)


def install_roles() -> None:
    """Each permission is granted once: one that an administrator took away stays away."""
    permissions = list(Permission.objects.select_related("content_type"))
    offered = set(SetupMark.objects.values_list("key", flat=True))
    for role in ROLES:
        granted = {
            f"role:{role.name}:{permission.content_type.app_label}.{permission.codename}": permission
            for permission in permissions
            if role.grants(permission)
        }
        if new := granted.keys() - offered:
            group, _created = Group.objects.get_or_create(name=role.name)
            group.permissions.add(*(granted[key] for key in new))
            SetupMark.objects.bulk_create(SetupMark(key) for key in new)

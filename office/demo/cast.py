"""The demo's insurer and the people who work there."""

from dataclasses import dataclass

from django.contrib.auth.models import Group, User

from office import roles
from policies.models import Insurer

ADMINISTRATOR = "admin"
LOGINS = {
    "oficina": roles.STAFF,
    "perito": roles.ADJUSTER,
    "direccion": roles.MANAGER,
    "tarifas": roles.TARIFF_EDITOR,
    "tarifas2": roles.TARIFF_EDITOR,
    "auditoria": roles.AUDITOR,
}


@dataclass(frozen=True)
class Cast:
    clerk: User
    adjuster: User
    colleague: User
    harsh_colleague: User
    manager: User
    editor: User
    publisher: User

    @property
    def adjusters(self) -> tuple[User, ...]:
        return self.adjuster, self.colleague, self.harsh_colleague


def open_office() -> Cast:
    """Nobody has a password yet."""
    insurer = Insurer.current()
    insurer.name, insurer.address = "Mutua Agraria de Ejemplo", "Plaza del Ejemplo, 1 · Datos ficticios"
    insurer.iban, insurer.bic = "ES9299990001480000012345", "EJEMESMM"
    insurer.creditor_id = "ES23ZZZ47690558N"
    insurer.save()
    User.objects.create_superuser(ADMINISTRATOR)
    _hire("auditoria", "Elena", "Sanchis")
    return Cast(
        clerk=_hire("oficina", "Rosa", "Beltrán"),
        adjuster=_hire("perito", "Marta", "Vidal"),
        colleague=_hire("perito2", "Jordi", "Camps"),
        harsh_colleague=_hire("perito3", "Álvaro", "Nieto"),
        manager=_hire("direccion", "Teresa", "Aguilar"),
        editor=_hire("tarifas", "Luis", "Ortega"),
        publisher=_hire("tarifas2", "Inés", "Carrasco"),
    )


def _hire(username: str, first_name: str, last_name: str) -> User:
    user = User.objects.create_user(username, first_name=first_name, last_name=last_name, is_staff=True)
    user.groups.add(Group.objects.get(name=LOGINS.get(username, roles.ADJUSTER).name))
    return user

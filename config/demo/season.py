"""The demo season, and a login for each role."""

from itertools import count
from random import Random

from django.contrib.auth.models import Group, User
from django.db import transaction
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from claims.models import Appraisal, Claim, Damage
from claims.services.settling import settle_declarations
from common.models import SetupMark
from common.problems import Refused
from config import roles
from config.demo import growers
from config.demo.districts import DISTRICTS, District
from config.demo.outlines import draw_farm
from policies.models import Declaration, Insurer
from tariffs.models import Plan

LOGINS = {
    "oficina": roles.STAFF,
    "perito": roles.ADJUSTER,
    "direccion": roles.MANAGER,
    "tarifas": roles.TARIFF_EDITOR,
    "tarifas2": roles.TARIFF_EDITOR,
    "auditoria": roles.AUDITOR,
}
ADMINISTRATOR = "admin"
POLICIES_PER_DISTRICT = 6


@transaction.atomic
def load_demo() -> dict[str, str]:
    """Load the season the first time, and always give the logins new passwords, which it returns."""
    is_new = SetupMark.objects.get_or_create(key="demo")[1]
    if is_new and (Declaration.objects.exists() or User.objects.exists()):
        raise Refused(_("Aquí ya hay datos de una oficina. Cargue la demostración en otro PEDRISCO_HOME."))
    passwords = {username: _reset_login(username) for username in (*LOGINS, ADMINISTRATOR)}
    if is_new:
        _load_season()
    return passwords


def _reset_login(username: str) -> str:
    user, _created = User.objects.get_or_create(
        username=username, defaults={"is_staff": True, "is_superuser": username == ADMINISTRATOR}
    )
    if role := LOGINS.get(username):
        user.groups.add(Group.objects.get(name=role.name))
    password = get_random_string(14, "abcdefghjkmnpqrstuvwxyz23456789")
    user.set_password(password)
    user.save()
    return password


def _load_season() -> None:
    insurer = Insurer.current()
    insurer.name, insurer.address = "Mutua Agraria de Ejemplo", "Plaza del Ejemplo, 1 · Datos ficticios"
    insurer.iban = "ES9299990001480000012345"
    insurer.save()
    dice, serials = Random(2025), count(1)
    for district in DISTRICTS:
        for _policy in range(POLICIES_PER_DISTRICT):
            _load_policy(next(serials), district, dice)
    settle_declarations(ids=list(Declaration.objects.values_list("pk", flat=True)))


def _load_policy(serial: int, district: District, dice: Random) -> None:
    holder = growers.make_holder(serial, dice)
    holder.save()
    plan = Plan.objects.get(code=district.plan)
    declaration = growers.make_declaration(f"DEMO-{serial:04}", holder, plan, district, dice)
    declaration.save()
    parcels = growers.make_parcels(declaration, dice.randint(2, 7), serial, district, dice)
    draw_farm(parcels, district, Random(serial))
    for parcel in parcels:
        parcel.save()
        Appraisal.objects.create(parcel=parcel, expected_kg=growers.expected_kg(parcel, dice))
        for event in district.events:
            if pct := growers.damage_pct(event, dice):
                claim, _created = Claim.objects.get_or_create(
                    declaration=declaration, risk=event.risk, occurred_on=event.day
                )
                Damage.objects.create(claim=claim, parcel=parcel, pct=pct)

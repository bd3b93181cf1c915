"""Small stored records for tests. The defaults are a 2 ha peach parcel in Segrià worth 20,000 €."""

from datetime import date
from decimal import Decimal
from itertools import count
from pathlib import Path

from django.contrib.auth.models import Group, User
from django.test import Client

from claims.models import Claim, Damage
from claims.settlements.drafts import settle_declarations
from common.jobs.foreground import run_to_end
from common.models import Job
from policies.models import Declaration, Holder, InsuredParcel
from tariffs.models import Plan

DATA = Path(__file__).parent.parent / "data"
PORTFOLIOS = DATA / "portfolios"
PASSWORD = "only-for-tests-4711"

_serial = count(1)


def user_with(role, username=None):
    user = User.objects.create_user(username or f"user{next(_serial)}", password=PASSWORD, is_staff=True)
    user.groups.add(Group.objects.get(name=role.name))
    return user


def client_for(role, username=None):
    """A client signed in as a new user of a role; the user is its `user` attribute."""
    client = Client()
    client.user = user_with(role, username)
    client.force_login(client.user)
    return client


def make_holder(**fields):
    number = 90_000_000 + next(_serial)
    nif = f"{number}{'TRWAGMYFPDXBNJZSQVHLCKE'[number % 23]}"
    return Holder.objects.create(
        **{"nif": nif, "name": "Frutas de Prueba", "iban": "ES4901825500610201630983"} | fields
    )


def make_declaration(plan="fruit-2024", **fields):
    defaults = {
        "number": f"T-{next(_serial):05}",
        "holder": fields.get("holder") or make_holder(),
        "module": "P",
        "options": {"hail": "damage-10", "frost": "covered"},
        "state": Declaration.State.IN_FORCE,
        "cover_from": date(2025, 1, 25),
    }
    return Declaration.objects.create(plan=Plan.objects.get(code=plan), **defaults | fields)


def make_parcel(declaration, **fields):
    number = declaration.parcels.count() + 1
    defaults = {
        "number": number,
        "sigpac": f"25:900:0:0:1:{number}:1",
        "province_id": 25,
        "comarca": 9,
        "crop": "peach",
        "area_ha": 2,
        "insured_kg": 40000,
        "price": Decimal("0.50"),
    }
    return InsuredParcel.objects.create(declaration=declaration, **defaults | fields)


def make_damage(parcel, pct=25, risk="hail", on=date(2025, 7, 5), **fields):
    claim, _ = Claim.objects.get_or_create(declaration=parcel.declaration, risk=risk, occurred_on=on)
    return Damage.objects.create(claim=claim, parcel=parcel, pct=pct, **fields)


def hailed_declaration(pct=25, **fields):
    """With the default 25 %, it is owed 25 × 0.9 % of 20,000 = 4,500 €."""
    declaration = make_declaration(**fields)
    make_damage(make_parcel(declaration), pct)
    return declaration


def revise_damage(declaration, pct, by=None):
    damage = Damage.objects.get(claim__declaration=declaration)
    damage.pct, damage._history_user = pct, by
    damage.save()


def settled(declaration):
    """Its live settlement, brought up to date."""
    settle_declarations(ids=[declaration.pk])
    return declaration.settlements.get(is_live=True)


def finish_jobs():
    """Do what a worker would, and return the latest job."""
    for job in Job.objects.filter(state=Job.State.RUNNING):
        run_to_end(job, with_workers=False, on_progress=lambda done, total: None)
    return Job.objects.first()

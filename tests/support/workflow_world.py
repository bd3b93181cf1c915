"""One record at each point of a claim's life, and someone signed in for each role."""

from datetime import date
from types import SimpleNamespace

from django.test import Client

from claims.fieldwork.disputes import open_dispute
from claims.models import Claim
from office.roles import ADJUSTER, AUDITOR, MANAGER, STAFF, TARIFF_EDITOR
from tests.support.actas import make_inspection
from tests.support.payments import approved, give_insurer_an_account, pay
from tests.support.records import (
    hailed_declaration,
    make_damage,
    make_declaration,
    make_parcel,
    settled,
    user_with,
)

ROLES = {
    "staff": STAFF,
    "adjuster": ADJUSTER,
    "other adjuster": ADJUSTER,
    "manager": MANAGER,
    "tariff editor": TARIFF_EDITOR,
    "auditor": AUDITOR,
}


def make_world(signed_in):
    """Every assigned claim is the first adjuster's."""
    clients = {name: signed_in(role) for name, role in ROLES.items()} | {"anonymous": Client()}
    adjuster, approver = clients["adjuster"].user, user_with(MANAGER)
    give_insurer_an_account()
    approved(approver)
    batch = pay(approver)
    approved(approver)
    appraised = _appraised(adjuster)
    inspection = make_inspection(appraised, adjuster)
    return SimpleNamespace(
        clients=clients,
        adjuster=adjuster,
        policy=make_parcel(make_declaration()).declaration,
        notified=_awaiting(state=Claim.State.NOTIFIED),
        assigned=_awaiting(state=Claim.State.ASSIGNED, adjuster=adjuster),
        appraised=appraised,
        inspection=inspection,
        photo=inspection.photos.get(),
        dispute=open_dispute(claim=_appraised(adjuster), by=adjuster, reasons="Cayó más fruta"),
        draft=settled(hailed_declaration()),
        doubt=_in_doubt(),
        batch=batch,
        transfer=batch.transfers.get(),
        approver=approver,
    )


def _in_doubt():
    """Its price was typed in cents."""
    make_damage(parcel := make_parcel(make_declaration(), price=50))
    return settled(parcel.declaration).declaration.doubts.get()


def _awaiting(**fields):
    parcel = make_parcel(make_declaration())
    claim = Claim.objects.create(
        declaration=parcel.declaration,
        risk="hail",
        occurred_on=date(2025, 7, 5),
        notified_on=date(2025, 7, 6),
        **fields,
    )
    claim.parcels.add(parcel)
    return claim


def _appraised(adjuster):
    claim = hailed_declaration().claims.get()
    claim.adjuster = adjuster
    claim.save()
    return claim

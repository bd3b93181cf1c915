"""What underwriting leaves beside a planted season: receipts, recintos and past seasons."""

from datetime import timedelta
from math import cos, sin, tau
from uuid import uuid4

from django.contrib.auth.models import User
from django.db.models import Count, F
from django.utils import timezone

from benchmarks.loading import Loader
from parcels.models import Recinto
from policies.models import (
    Charge,
    Debit,
    DebitBatch,
    Declaration,
    HolderSeason,
    InsuredParcel,
    ParcelSeason,
    PaymentTerms,
    Receipt,
)
from policies.services.particulars import particulars_of
from policies.services.receipts import current_version, proposal_under
from policies.underwriting.premium import quote
from tariffs.rulebook.steps import as_json
from tariffs.rulebook.tables.payment import PaymentMethod
from tariffs.services.rulebooks import rulebook_of

_PAST_SEASONS = 5
_CORNERS = 24
_DEBITED = PaymentMethod.DIRECT_DEBIT.value


def add_receipts(loader: Loader, manager: User) -> None:
    """One a policy, each a copy of a real one of five parcels. One in 20 is still due, half of them late."""
    usual = (
        Declaration.objects.alias(size=Count("parcels"))
        .filter(size=5, plan__code="fruit-2024")
        .earliest("pk")
    )
    version, today = current_version(usual), timezone.localdate()
    priced = quote(proposal_under(usual, version))
    copies = {"quote": as_json(priced), "particulars": particulars_of(usual, rulebook_of(version))}
    cents, policies = int(100 * priced.holder_pays), Declaration.objects.order_by("pk")
    made = {"made_by": manager.pk, "made_at": timezone.now()}
    batch = loader.add(DebitBatch, number=1, total=cents * policies.count(), collection_on=today, **made)
    for number, (policy, iban) in enumerate(policies.values_list("pk", "holder__iban"), 1):
        is_paid = number % 20
        owed = {"amount": cents, "state": "paid" if is_paid else "due", "paid_on": today if is_paid else None}
        loader.add(PaymentTerms, declaration=policy, method=_DEBITED)
        receipt = loader.add(
            Receipt,
            number=number,
            follows=number - 1 or None,
            declaration=policy,
            kind=Receipt.Kind.PREMIUM.value,
            net_premium=int(100 * priced.net_premium),
            issued_on=today,
            issued_by=manager.pk,
            version=version.pk,
            **owed,
            **copies,
        )
        last_day = today + timedelta(5 if number % 40 else -5)
        charge = loader.add(
            Charge, receipt=receipt, method=_DEBITED, due_on=today, last_payment_on=last_day, **owed
        )
        if is_paid:
            loader.add(Debit, batch=batch, charge=charge, amount=cents, iban=iban, end_to_end_id=uuid4())


def add_recintos(loader: Loader) -> None:
    ring = [
        [cos(tau * corner / _CORNERS) / 1000, 41 + sin(tau * corner / _CORNERS) / 1000]
        for corner in range(_CORNERS)
    ]
    outline = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
    parcels = InsuredParcel.objects.exclude(sigpac="").order_by()
    for place in parcels.values("province", "municipality", "area_ha", reference=F("sigpac")):
        loader.add(Recinto, land_use="FY", outline=outline, **place)


def add_past_seasons(loader: Loader) -> None:
    """Several for each holder, and one for each parcel."""
    for holder, line, year in Declaration.objects.values_list("holder", "plan__line", "plan__harvest_year"):
        for back in range(1, _PAST_SEASONS + 1):
            loader.add(
                HolderSeason,
                holder=holder,
                line=line,
                harvest_year=year - back,
                premium=900,
                origin="imported",
            )
    parcels = InsuredParcel.objects.exclude(sigpac="").order_by()
    for pk, sigpac, crop, area, kilos in parcels.values_list("pk", "sigpac", "crop", "area_ha", "insured_kg"):
        planting = {"sigpac": sigpac.rpartition(":")[0], "crop": crop, "area_ha": area, "insured_kg": kilos}
        loader.add(ParcelSeason, line=300, harvest_year=2024, source=pk, **planting)

"""The settlement PDF of one cooperative, cut down to each size so that only the size differs."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from django.db import transaction

from benchmarks.figures import Figure, seconds
from benchmarks.planting import COOPERATIVE_PARCELS
from claims.models import Appraisal, Damage, InstallationDamage
from claims.settlements.documents import settlement_pdf
from claims.settlements.drafts import settle_declarations
from claims.settlements.season import live_settlements
from policies.models import Declaration, InsuredParcel

# Ten times the parcels may take eleven times as long, as in the season run.
_LINEAR = 11


def measure() -> Iterator[Figure]:
    policy = Declaration.objects.filter(parcels__number=COOPERATIVE_PARCELS).earliest("pk")
    yield Figure("First PDF of a process, 5 parcels", _pdf_seconds(policy, 5, rounds=1), "s")
    yield Figure("PDF of 5 parcels", _pdf_seconds(policy, 5, rounds=5), "s", at_most=1)
    yield (medium := Figure("PDF of 50 parcels", _pdf_seconds(policy, 50, rounds=1), "s"))
    yield (large := Figure("PDF of 500 parcels", _pdf_seconds(policy, 500, rounds=1), "s"))
    yield Figure("  against 50 parcels", large.value / medium.value, "times", at_most=_LINEAR)


@transaction.atomic
def _pdf_seconds(policy: Declaration, parcels: int, *, rounds: int) -> float:
    surplus = InsuredParcel.objects.filter(declaration=policy, number__gt=parcels)
    Declaration.objects.mark_changed([policy.pk])
    InstallationDamage.objects.filter(installation__parcel__in=surplus).delete()
    Damage.objects.filter(parcel__in=surplus).delete()
    Appraisal.objects.filter(parcel__in=surplus).delete()
    surplus.delete()
    settle_declarations(ids=[policy.pk])
    render = partial(settlement_pdf, live_settlements().get(declaration=policy))
    elapsed = median(seconds(render) for _ in range(rounds))
    transaction.set_rollback(True)
    return elapsed

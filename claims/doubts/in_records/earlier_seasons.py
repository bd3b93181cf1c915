"""A loss that last season's policy has paid, or is about to pay, though this one covers it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from claims.cases.other_seasons import lasting_losses, with_seasons
from claims.cases.same_parcels import SeasonParcel, counterparts
from claims.doubt_codes import Code
from claims.doubts.in_case.repeats import DUPLICATE_WITHIN
from claims.doubts.in_case.trial import if_it_matters, loss_inputs
from claims.doubts.in_records.under_review import Doubts, Policies, of
from claims.engine.case import Loss, Parcel
from claims.models import Settlement
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Guarantee, Procedure


def paid_last_season(policies: Policies) -> Doubts:
    """It stays open until that policy's correction is approved and its money is back."""
    lasting = {
        (pk, int(parcel.id)): parcel
        for pk, trial in policies.trials.items()
        for parcel in trial.damaged
        if _outlasting_harvest(parcel)
    }
    facts, losses = defaultdict(list), set()
    for own, seasons in with_seasons(lasting):
        parcel, trial = lasting[own.declaration, own.number], policies.trials[own.declaration]
        for twin in counterparts(own, seasons[own.harvest_year], seasons.get(own.harvest_year - 1, ())):
            for settlement, risk, day in _owed_for(twin):
                for loss in _outlasting_harvest(parcel):
                    if (
                        loss.risk == risk
                        and abs(loss.date - day) <= DUPLICATE_WITHIN
                        and id(loss) not in losses
                    ):
                        inputs = {"reference": settlement.reference, "policy": settlement.case["id"]}
                        source = trial.clause(Procedure.COVER_PERIOD)
                        facts[own.declaration].append(
                            step("paid_last_season", source, **loss_inputs(parcel, loss), **inputs)
                        )
                        losses.add(id(loss))
    for pk, repeated in facts.items():
        at_stake = policies.trials[pk].worth(
            {fact.inputs["parcel"] for fact in repeated}, lambda it: id(it) in losses
        )
        yield from of(pk, if_it_matters(Code.REPEATED_LOSS, repeated, at_stake, "last_season"))


def _outlasting_harvest(parcel: Parcel) -> list[Loss]:
    trees = (damage for damage in parcel.damages if damage.guarantee is Guarantee.PLANTATION)
    return [*trees, *(loss for item in parcel.installations for loss in item.damages)]


def _owed_for(parcel: SeasonParcel) -> Iterator[tuple[Settlement, str, date]]:
    """The losses of that parcel on which its policy's last approval or last payment put money."""
    approved = Settlement.objects.filter(declaration=parcel.declaration, number__isnull=False).order_by(
        "-number"
    )
    for settlement in (approved.filter(state=Settlement.State.PAID).first(), approved.first()):
        if settlement:
            paid = set(settlement.shares.filter(net__gt=0).values_list("risk", "occurred_on"))
            for stored in settlement.case["parcels"]:
                if stored["id"] == str(parcel.number):
                    found = {
                        (loss["risk"], date.fromisoformat(loss["date"])) for loss in lasting_losses(stored)
                    }
                    yield from ((settlement, *loss) for loss in sorted(found & paid))

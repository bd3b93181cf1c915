"""Two losses so close together that they may be one, entered twice."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import pairwise
from operator import attrgetter

from claims.doubt_codes import Code
from claims.doubts.in_case.trial import Found, Trial, if_it_matters, loss_inputs, without
from claims.engine.case import Damage, Loss, Parcel
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Procedure

DUPLICATE_WITHIN = timedelta(days=5)


def repeated_losses(trial: Trial) -> Iterator[Found]:
    pairs = [(parcel, *pair) for parcel in trial.damaged for pair in _close_pairs(parcel)]
    if not pairs:
        return
    source = trial.clause(Procedure.VALUATION)
    facts = []
    for parcel, earlier, later in pairs:
        # With their sizes, so that accepting two small losses does not accept two large ones.
        inputs = {"earlier_on": earlier.date, "sizes": [_size(earlier), _size(later)]}
        facts.append(step("repeated_loss", source, **loss_inputs(parcel, later), **inputs))
    firsts, seconds = ({id(pair[place]) for pair in pairs} for place in (1, 2))
    at_stake = trial.stake(
        [without(parcel, lambda loss: id(loss) in firsts) for parcel in trial.damaged],
        [without(parcel, lambda loss: id(loss) in seconds) for parcel in trial.damaged],
    )
    yield from if_it_matters(Code.REPEATED_LOSS, facts, at_stake)


def _close_pairs(parcel: Parcel) -> Iterator[tuple[Loss, Loss]]:
    groups: list[Sequence[Loss]] = [item.damages for item in parcel.installations]
    if len(parcel.damages) > 1:
        real = [damage for damage in parcel.damages if damage.pct != 0]
        guarantees = sorted({damage.guarantee for damage in real})
        groups += ([damage for damage in real if damage.guarantee is each] for each in guarantees)
    for losses in groups:
        for earlier, later in pairwise(sorted(losses, key=attrgetter("risk", "date"))):
            if is_close(earlier, later):
                yield earlier, later


def is_close(one: Loss, other: Loss) -> bool:
    return one.risk is other.risk and abs(one.date - other.date) <= DUPLICATE_WITHIN


def _size(loss: Loss) -> object:
    return (loss.pct or loss.measure) if isinstance(loss, Damage) else loss

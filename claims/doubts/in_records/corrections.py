"""Losses that a file added beside a stored one like them, with nobody saying whether they corrected it."""

from functools import partial

from claims.doubt_codes import Code
from claims.doubts.in_case.repeats import is_close
from claims.doubts.in_case.trial import if_it_matters, loss_inputs
from claims.doubts.in_records.under_review import Doubts, Policies, of
from claims.engine.case import Loss, Parcel
from claims.models import Claim
from common.lookups import Among
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Procedure


def unanswered_corrections(policies: Policies) -> Doubts:
    claims = Claim.objects.filter(Among("declaration", policies.trials)).exclude(may_correct=None)
    for claim in claims.select_related("may_correct"):
        trial, old = policies.trials[claim.declaration_id], claim.may_correct
        assert old
        source, words = trial.clause(Procedure.VALUATION), {"reference": old.reference}
        pairs = [
            (parcel, loss, earlier)
            for parcel in trial.damaged
            for earlier in _losses_of(old, parcel)[:1]
            for loss in _losses_of(claim, parcel)
            # Those that are close raise the doubt from the case alone.
            if not is_close(earlier, loss)
        ]
        facts = [
            step("may_correct", source, **loss_inputs(parcel, loss), earlier_on=old.occurred_on, **words)
            for parcel, loss, _earlier in pairs
        ]
        ids = {parcel.id for parcel, *_losses in pairs}
        # Were it a correction, the earlier damages would be gone.
        at_stake = trial.worth(ids, partial(_is_of, old))
        yield from of(claim.declaration_id, if_it_matters(Code.REPEATED_LOSS, facts, at_stake, str(claim.pk)))


def _is_of(claim: Claim, loss: Loss) -> bool:
    return claim.state != Claim.State.WITHDRAWN and (loss.risk, loss.date) == (claim.risk, claim.occurred_on)


def _losses_of(claim: Claim, parcel: Parcel) -> list[Loss]:
    losses = (*parcel.damages, *(loss for item in parcel.installations for loss in item.damages))
    return [loss for loss in losses if _is_of(claim, loss)]

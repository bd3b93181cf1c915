"""A policy's dates, module, choices or standing, changed to its advantage once there had been a loss."""

from dataclasses import asdict

from claims.doubt_codes import Code
from claims.doubts.in_case.trial import if_it_matters
from claims.doubts.in_records.histories import eve_of_first_loss, last_change, version_at, versions_by_id
from claims.doubts.in_records.under_review import Doubts, Policies, of
from claims.engine import read_case
from claims.explaining.changes import changes_between
from common.json_values import to_json
from common.lookups import Among
from policies.models import Declaration
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Procedure

_COVER = ("module", "options", "cover_from", "contracted_on", "complementary_from")
_STANDING = ("bonus_pct", "high_loss_type", "low_loss", "renewal")


def changed_covers(policies: Policies) -> Doubts:
    in_force = Declaration.history.filter(Among("id", policies.trials), state=Declaration.State.IN_FORCE)
    edited = {
        pk
        for pk, *values in in_force.order_by().values_list("id", *_COVER, *_STANDING)
        if values != [getattr(policies.declarations[pk], name) for name in (*_COVER, *_STANDING)]
    }
    for pk, versions in versions_by_id(in_force.filter(Among("id", edited))).items() if edited else ():
        trial, case, then = (
            policies.trials[pk],
            policies.cases[pk],
            version_at(eve_of_first_loss(pk), versions),
        )
        # A date that was blank is being completed, or comes with an amendment.
        cover = {name: to_json(value) for name in _COVER if (value := getattr(then, name)) is not None}
        before = read_case(
            case | cover | {"holder": {name: to_json(getattr(then, name)) for name in _STANDING}}
        )
        # If today's parcels do not fit that cover, all of the net rests on the change.
        gain = trial.answer.net - (trial.net_of(before) or 0)
        source, history = trial.clause(Procedure.COVER_PERIOD), policies.declarations[pk].history.all()
        facts = [
            step("raised", source, change=asdict(change), **last_change(history, _field_of(change.name)))
            for change in changes_between(before, trial.case)
        ]
        if gain > 0:
            yield from of(pk, if_it_matters(Code.COVER_CHANGED, facts, gain))


def _field_of(name: str) -> str:
    return name.removeprefix("holder.").partition(".")[0]

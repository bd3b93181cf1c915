"""A doubt as a page shows it, with what its reader can do about it."""

from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from claims.admin.mending import remedies_of
from claims.doubt_codes import Code
from claims.doubts.wording import fact_in_words
from claims.models import Doubt
from claims.settlements.answers_to_doubts import bar_to_accepting, may_answer
from claims.settlements.approval import APPROVE
from common.templatetags.pedrisco import badge

_FACTS_SHOWN = 5
_BADGES = {Doubt.State.OPEN: "warning", Doubt.State.ACCEPTED: "ok", Doubt.State.CLOSED: "closed"}


def card_of(doubt: Doubt, user: User, *, whole: bool = False) -> dict[str, Any]:
    shown, state = doubt.facts if whole else doubt.facts[:_FACTS_SHOWN], doubt.present_state
    answers = state == Doubt.State.OPEN and may_answer(user, doubt)
    bar = bar_to_accepting(doubt, user) if answers else ""
    return {
        "record": doubt,
        "badge": state_badge_of(doubt),
        "facts": list(map(fact_in_words, shown)),
        "more": len(doubt.facts) - len(shown),
        "is_open": state == Doubt.State.OPEN,
        "accepting": accepting_label(doubt.code) if answers and not bar else "",
        "bar": bar,
        "remedies": remedies_of(doubt, user) if state == Doubt.State.OPEN else [],
        "may_reopen": state == Doubt.State.ACCEPTED
        and doubt.code != Code.SENT_BACK
        and user.has_perm(APPROVE),
    }


def state_badge_of(doubt: Doubt) -> str:
    return badge(_BADGES[doubt.present_state], str(doubt.present_state.label))


def accepting_label(code: str) -> str:
    labels: dict[str, str] = {
        Code.MISSING_RECINTO: _("Confirmar la penalización"),
        Code.SENT_BACK: _("Responder"),
    }
    return labels.get(code, _("Aceptar"))

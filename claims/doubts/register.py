"""Keeping the stored doubts in step with the facts.

Lists and counts read what is stored. Whatever approves or pays calls `refresh_doubts` first.
"""

import logging
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _

from claims.cases.stored import CaseData, cases_of
from claims.doubt_codes import Code
from claims.doubts.in_case import doubts_in_case
from claims.doubts.in_case.trial import Found, Trial
from claims.doubts.in_records import doubts_in_records
from claims.doubts.in_records.under_review import Policies
from claims.engine import read_case
from claims.models import Claim, Doubt, Event, Settlement
from claims.models.doubts import DOUBT_WORKFLOW
from common.fingerprints import digest_of
from common.jobs.runner import LOST_CONNECTION
from common.lookups import Among
from common.problems import Refused
from parcels.services import known_comarcas
from policies.models import CollectionEvent, Declaration
from policies.services.locks import lock_declarations
from tariffs.models import PlanVersion
from tariffs.rulebook.steps import as_json
from tariffs.services.rulebooks import current_versions, rulebook_of

logger = logging.getLogger(__name__)

_CLAIM_MOVES = (
    *(Event.Kind.REOPENED, Event.Kind.DISPUTED, Event.Kind.RESOLVED, Event.Kind.APPRAISED),
    *(Event.Kind.INSPECTED, Event.Kind.ACTA_KEPT, Event.Kind.ACTA_APPLIED),
    *(Event.Kind.ACTA_SET_ASIDE, Event.Kind.ACTA_RESTORED),
)


def trial_of(case: CaseData, version: PlanVersion) -> Trial:
    """Whatever goes wrong with one declaration is a refusal of that one alone."""
    try:
        return Trial(rulebook_of(version), read_case(case))
    except (Refused, *LOST_CONNECTION):
        raise
    except Exception:
        logger.exception("Policy %s could not be settled", case["id"])
        raise Refused(_("Error inesperado en el cálculo; consta en el registro.")) from None


def refresh_doubts(ids: Collection[int], cases: Mapping[int, CaseData] | None = None) -> None:
    """It locks and writes only where something has changed. Pass `cases` if they have just been read."""
    if outdated := _Review(Declaration.objects.filter(Among("pk", ids)), cases or cases_of(ids)).outdated:
        with transaction.atomic():
            _Review(lock_declarations(outdated), cases_of(outdated)).store()


def store_doubts(
    declarations: Iterable[Declaration], cases: Mapping[int, CaseData], trials: Mapping[int, Trial]
) -> None:
    """The same, for a caller that holds their locks and has read their cases, and perhaps settled some."""
    _Review(declarations, cases, trials).store()


def open_doubts(declaration_id: int, case: CaseData | None = None) -> list[Doubt]:
    refresh_doubts([declaration_id], {declaration_id: case} if case else None)
    return list(Doubt.objects.open().filter(declaration=declaration_id).order_by("pk"))


class _Review:
    def __init__(
        self,
        declarations: Iterable[Declaration],
        cases: Mapping[int, CaseData],
        settled: Mapping[int, Trial] | None = None,
    ) -> None:
        self.declarations = {declaration.pk: declaration for declaration in declarations}
        self.revalued: list[Doubt] = []
        self.ended: list[Doubt] = []
        found = _find(self.declarations, cases, settled or {})
        current = Doubt.objects.filter(Among("declaration", found)).exclude(state=Doubt.State.CLOSED)
        for stored in current.defer("facts"):
            self._compare(stored, found[stored.declaration_id], cases)
        self.new = [doubt for doubts in found.values() for doubt in doubts.values()]

    @property
    def outdated(self) -> set[int]:
        return {doubt.declaration_id for doubt in (*self.new, *self.revalued, *self.ended)}

    def _compare(
        self, stored: Doubt, found: dict[tuple[str, str], Doubt], cases: Mapping[int, CaseData]
    ) -> None:
        """Takes out of `found` the doubt that is stored already."""
        key, declaration = (stored.code, stored.subject), self.declarations[stored.declaration_id]
        if stored.code == Code.SENT_BACK:
            # Nothing finds it: it lasts while the facts that the manager saw do.
            is_in_force = declaration.state == Declaration.State.IN_FORCE
            if not is_in_force or stored.digest != digest_of(cases[declaration.pk]):
                self.ended.append(stored)
        elif key not in found or found[key].digest != stored.digest:
            self.ended.append(stored)
        elif (at_stake := found.pop(key).at_stake) != stored.at_stake and stored.state == Doubt.State.OPEN:
            stored.at_stake = at_stake
            self.revalued.append(stored)

    def store(self) -> None:
        if self.ended:
            ended = Doubt.objects.filter(Among("pk", (doubt.pk for doubt in self.ended)))
            ended.update(state=DOUBT_WORKFLOW.moves["close"].target, closed_at=timezone.now())
        Doubt.objects.bulk_update(self.revalued, ["at_stake"], batch_size=200)
        Doubt.objects.bulk_create(self.new, batch_size=500)
        self._tell_rivals()

    def _tell_rivals(self) -> None:
        """A duplicate concerns two policies. The other's lock can be taken only once these are released."""
        others = {int(it.subject) for it in (*self.new, *self.ended) if it.code == Code.TWO_POLICIES}
        if others := others - self.declarations.keys():
            transaction.on_commit(partial(refresh_doubts, others), robust=True)


def _find(
    declarations: Mapping[int, Declaration], cases: Mapping[int, CaseData], settled: Mapping[int, Trial]
) -> dict[int, dict[tuple[str, str], Doubt]]:
    """A policy that cannot be settled is left out and keeps its doubts, as nothing shows them mended."""
    versions, trials = current_versions(), {}
    claims = Claim.objects.filter(Among("declaration", declarations)).exclude(state=Claim.State.WITHDRAWN)
    claimed = set(claims.order_by().values_list("declaration", flat=True))
    found: dict[int, list[Found]] = {}
    for pk, declaration in declarations.items():
        if declaration.state != Declaration.State.IN_FORCE or pk not in claimed:
            found[pk] = []
        elif version := versions.get(declaration.plan_id):
            with suppress(Refused):
                trials[pk] = settled.get(pk) or trial_of(cases[pk], version)
                found[pk] = []

    today = timezone.localdate()
    comarcas = known_comarcas() if trials else set()
    for pk, trial in trials.items():
        try:
            found[pk] += doubts_in_case(trial, today=today, comarcas=comarcas)
        except Exception:
            logger.exception("The doubts of policy %s could not be checked", trial.case.id)
            found[pk].append(trial.unchecked("case"))
    for pk, doubt in doubts_in_records(Policies(declarations, cases, trials)):
        found[pk].append(doubt)
    return {pk: {(it.code, it.subject): _unsaved(pk, it) for it in doubts} for pk, doubts in found.items()}


def _unsaved(pk: int, found: Found) -> Doubt:
    facts = as_json(found.facts)
    return Doubt(
        declaration_id=pk,
        code=found.code,
        subject=found.subject,
        facts=facts,
        digest=digest_of([[fact["rule"], fact["inputs"]] for fact in facts]),
        at_stake=found.at_stake,
        until=found.until,
    )


@receiver(post_save, sender=Event)
@receiver(post_save, sender=CollectionEvent)
def follow_events(instance: Event | CollectionEvent, **_signal: Any) -> None:
    """A claim's state and a payment can open or close a doubt while leaving the settlement's case alone."""
    if isinstance(instance, Event) and instance.kind not in _CLAIM_MOVES:
        return
    if Settlement.objects.filter(declaration=instance.declaration_id, is_live=True).exists():
        transaction.on_commit(partial(refresh_doubts, [instance.declaration_id]), robust=True)

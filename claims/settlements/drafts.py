"""Bringing declarations' live settlements up to date."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from claims.cases.stored import CaseData, case_of, cases_of
from claims.doubts.in_case.trial import Trial
from claims.doubts.register import store_doubts, trial_of
from claims.engine import ENGINE_VERSION
from claims.models import Advance, Settlement
from claims.models.settlements import SETTLEMENT_WORKFLOW
from claims.settlements.headings import headings_of
from claims.settlements.payment_deadline import expected_harvests, payment_deadline
from claims.settlements.storage import Draft, store_drafts
from common.fingerprints import digest_of
from common.lookups import Among
from common.problems import Refused
from policies.models import Declaration
from policies.services.locks import lock_declarations
from tariffs.models import PlanVersion
from tariffs.services.rulebooks import current_versions, rulebook_of


@dataclass
class Outcome:
    settled: int = 0
    unchanged: int = 0
    failures: dict[int, str] = field(default_factory=dict)
    """The reason, by the declaration's id."""


@transaction.atomic
def settle_declarations(*, ids: Collection[int], run_id: int | None = None) -> Outcome:
    """Safe to repeat: a settlement whose case, tariff and engine are unchanged is left as it is.

    An approved one is never touched: where its amount no longer holds, a draft correction follows it.
    """
    # Every writer of a declaration's inputs takes this lock too, so no case is read half changed.
    declarations = lock_declarations(ids)
    batch = _Batch(ids, run_id)
    for declaration in declarations:
        try:
            if declaration.state == Declaration.State.IN_FORCE:
                batch.update(declaration)
        except Refused as refusal:
            batch.outcome.failures[declaration.pk] = str(refusal)
    batch.store()
    store_doubts(declarations, batch.cases, batch.trials)
    return batch.outcome


def is_stale(settlement: Settlement) -> bool:
    """Whether settling again would replace this draft, or correct this approved settlement."""
    declaration = settlement.declaration
    if settlement.number and declaration.advances.outstanding().exists():
        return True
    return is_stale_for(settlement, case_of(declaration), declaration.plan.current_version())


def is_stale_for(settlement: Settlement, case: CaseData, version: PlanVersion | None) -> bool:
    """`is_stale`, for whoever has already read the declaration's case and its plan's current version."""
    if settlement.declaration.state != Declaration.State.IN_FORCE or version is None:
        return True
    if _has_inputs(settlement, digest_of(case), version):
        return False
    try:
        return not settlement.number or trial_of(case, version).answer.net != settlement.net
    except Refused:
        return True


class _Batch:
    def __init__(self, ids: Collection[int], run_id: int | None) -> None:
        self.run_id = run_id
        self.versions, self.cases = current_versions(), cases_of(ids)
        self.headings, self.harvests = headings_of(ids), expected_harvests(ids)
        stored = Settlement.objects.filter(
            Q(is_live=True) | Q(number__isnull=False), Among("declaration", ids)
        )
        in_order = list(stored.defer("case", "parcels", "assumptions").order_by("number"))
        self.approved = {
            settlement.declaration_id: settlement for settlement in in_order if settlement.number
        }
        self.drafts = {
            settlement.declaration_id: settlement for settlement in in_order if not settlement.number
        }
        advances = Advance.objects.outstanding().filter(Among("declaration", ids))
        self.advanced = set(advances.values_list("declaration", flat=True))
        self.trials: dict[int, Trial] = {}
        self.kept: set[int] = set()
        self.fresh: list[Draft] = []
        self.outcome = Outcome()

    def update(self, declaration: Declaration) -> None:
        if (version := self.versions.get(declaration.plan_id)) is None:
            raise Refused(_("Su plan no tiene ninguna versión publicada."))
        case = self.cases[declaration.pk]
        digest, approved = digest_of(case), self.approved.get(declaration.pk)
        # Only an approval deducts an advance, so one calls for a correction even where the net is the same.
        standing = None if declaration.pk in self.advanced else approved
        current = self.drafts.get(declaration.pk) or standing
        if current and _has_inputs(current, digest, version):
            return self._keep(current, declaration, version)
        trial = self.trials[declaration.pk] = trial_of(case, version)
        answer = trial.answer
        if standing and answer.net == standing.net:
            return self._keep(standing, declaration, version)
        heading, due_on = self.headings[declaration.pk], self._payment_due_on(declaration, version)
        self.fresh.append(Draft(declaration, version, case, digest, answer, approved, heading, due_on))
        self.outcome.settled += 1
        return None

    def _payment_due_on(self, declaration: Declaration, version: PlanVersion) -> date | None:
        return payment_deadline(
            rulebook_of(version), self.cases[declaration.pk], self.harvests.get(declaration.pk)
        )

    def _keep(self, settlement: Settlement, declaration: Declaration, version: PlanVersion) -> None:
        now: dict[str, Any] = {"declaration_revision": declaration.revision}
        if not settlement.number:
            # A draft follows what leaves its sums alone, such as a corrected address.
            now |= {
                "heading": self.headings[declaration.pk],
                "payment_due_on": self._payment_due_on(declaration, version),
            }
        if changes := {name: value for name, value in now.items() if getattr(settlement, name) != value}:
            Settlement.objects.filter(pk=settlement.pk).update(**changes)
        self.kept.add(settlement.pk)
        self.outcome.unchanged += 1

    def store(self) -> None:
        # A draft that no longer follows from its inputs goes, even where nothing can take its place.
        outdated = [draft.pk for draft in self.drafts.values() if draft.pk not in self.kept]
        Settlement.objects.filter(pk__in=outdated).update(
            is_live=False, state=SETTLEMENT_WORKFLOW.moves["replace"].target
        )

        with_draft = {draft.declaration.pk for draft in self.fresh}
        with_draft |= {owner for owner, draft in self.drafts.items() if draft.pk in self.kept}
        # The last approved settlement is the live one exactly while no draft corrects it.
        corrected = [last.pk for owner, last in self.approved.items() if owner in with_draft and last.is_live]
        restored = [
            last.pk for owner, last in self.approved.items() if owner not in with_draft and not last.is_live
        ]
        Settlement.objects.filter(pk__in=corrected).update(is_live=False)
        Settlement.objects.filter(pk__in=restored).update(is_live=True)

        store_drafts(self.fresh, run_id=self.run_id)


def _has_inputs(settlement: Settlement, case_digest: str, version: PlanVersion) -> bool:
    stored = (settlement.case_digest, settlement.version_id, settlement.engine_version)
    return stored == (case_digest, version.pk, ENGINE_VERSION)

"""The one way in which appraisals, damages and findings are written: from a page, an acta or a file."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from claims.cases.checks import problems_brought
from claims.models import Appraisal, Claim, Damage, Findings, InstallationDamage
from claims.models.appraisals import ClaimPart
from claims.models.claims import AWAITING_APPRAISAL
from claims.notices.inspection_deadline import inspection_deadline, set_inspection_deadline
from claims.notices.progress import close_appraised, damages_locked, reopen_if_pending, save_claim
from common.importing.batch import Batch, batches
from common.importing.history import LOADED, keep_present_versions
from common.problems import Problem, Refused
from policies.models import Declaration
from policies.services.locks import locked_declaration

Appraised = Appraisal | Damage | InstallationDamage | Findings


class Changes:
    """An acta moves its own claim on, and may change the damages of one that is in dispute."""

    def __init__(self, by: User | None, *, in_acta: bool) -> None:
        self.by, self.in_acta = by, in_acta

    def save(self, record: Appraised) -> None:
        left = self._begin(record)
        record.save()
        self._move_claim(record, left)

    def delete(self, record: Appraised) -> None:
        left = self._begin(record)
        record.delete()
        self._move_claim(record, left)

    def _begin(self, record: Appraised) -> list[int]:
        """Returns the id of the parcel that a stored damage is on, which it may be leaving."""
        record._history_user = self.by  # type: ignore[union-attr]
        if self.in_acta or not isinstance(record, ClaimPart):
            return []
        if reason := damages_locked(Claim.objects.get(pk=record.claim_id)):
            raise Refused(reason)
        stored = Damage.objects.filter(pk=record.pk) if isinstance(record, Damage) else Damage.objects.none()
        return list(stored.values_list("parcel", flat=True))

    def _move_claim(self, record: Appraised, left: Collection[int]) -> None:
        if isinstance(record, Damage) and not self.in_acta:
            if record.pk:
                close_appraised([record.claim_id], by=self.by)
            reopen_if_pending(Claim.objects.get(pk=record.claim_id), left, by=self.by)


@contextmanager
def changing_appraisals(declaration_id: int, *, by: User | None, in_acta: bool = False) -> Iterator[Changes]:
    """All or nothing. A fault that the policy already had, elsewhere, refuses nothing; a new one does."""
    with transaction.atomic():
        declaration = locked_declaration(declaration_id)
        if declaration.state != Declaration.State.IN_FORCE:
            raise Refused(_("La póliza %(policy)s no está en vigor.") % {"policy": declaration})
        with problems_brought(declaration_id) as problems:
            yield Changes(by, in_acta=in_acta)
        if problems:
            raise Refused(Problem(str(problem)) for problem in problems)


def save_appraised(record: Appraised, *, by: User | None) -> None:
    with changing_appraisals(record.owner_id, by=by) as changes:
        changes.save(record)


@transaction.atomic
def delete_appraised(record: Appraised, *, by: User | None) -> None:
    """Taking a record away is never refused for what it leaves, nor for the state of its policy."""
    locked_declaration(record.owner_id)
    Changes(by, in_acta=False).delete(record)


def delete_damages(claim: Claim, *, by: User, reason: str) -> None:
    """All of a claim that its caller has locked and is about to withdraw, so its state is left alone."""
    records: list[Any] = [*claim.damages.all(), *claim.installation_damages.all()]
    for record in records:
        record._history_user, record._change_reason = by, reason
        record.delete()


def save_loaded(written: Sequence[Batch[Any]], *, by: User | None) -> set[int]:
    """The same in bulk, for a file that has locked and checked its policies. Returns those that changed."""
    records = [record for batch in written for record in (*batch.created, *batch.changed)]
    changed = {record.owner_id for record in records}
    for ids in batches(changed):
        Declaration.objects.mark_changed(ids)
    for batch in written:
        batch.save()
    for claim in records:
        # A file makes no claim that awaits its appraisal, so these are stored ones with a new date of notice.
        if isinstance(claim, Claim) and claim.state in AWAITING_APPRAISAL:
            set_inspection_deadline(claim, inspection_deadline(claim))
            save_claim(claim, "inspection_due_on", "exemption", by=by, reason=LOADED)
    claims = (record.claim for record in records if isinstance(record, Damage))
    for ids in batches({claim.pk for claim in claims if claim.state in AWAITING_APPRAISAL}):
        keep_present_versions(Claim, ids)
        close_appraised(ids, by=by, reason=LOADED)
    return changed

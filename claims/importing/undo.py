"""What undoing a load means for the policies that it touched, and for their settlements."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from typing import Any, ClassVar

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from claims import events
from claims.cases.checks import settling_problems
from claims.doubt_codes import Code
from claims.doubts.register import refresh_doubts
from claims.models import (
    Appraisal,
    Claim,
    Damage,
    Doubt,
    Event,
    Findings,
    Inspection,
    InstallationDamage,
    RunFailure,
    Settlement,
)
from claims.models.claims import AWAITING_APPRAISAL
from claims.notices.progress import damages_locked
from claims.settlements.drafts import settle_declarations
from common.importing.batch import batches
from common.importing.obstacles import NAMED_OF_EACH_KIND, Obstacle, obstacle_at, obstacles_among
from common.importing.reversal import stakeholder
from common.importing.trail import Trail, records_of
from common.problems import Problem, Refused
from parcels.models import Recinto
from parcels.services import register_recintos
from parcels.sigpac import SigpacReference
from policies.models import (
    Amendment,
    CollectionEvent,
    Declaration,
    Holder,
    Installation,
    InsuredParcel,
    Receipt,
)
from policies.services.locks import lock_declarations
from policies.signals import cover_changed

_DECLARATIONS_AT_ONCE = 200
_OWNERS: dict[Any, str] = {
    Declaration: "id",
    InsuredParcel: "declaration",
    Installation: "parcel__declaration",
    Appraisal: "parcel__declaration",
    Claim: "declaration",
    Damage: "claim__declaration",
    InstallationDamage: "claim__declaration",
    Findings: "declaration",
}


@stakeholder
class TouchedPolicies:
    disposable: ClassVar[Mapping[Any, Q]] = {
        Settlement: Q(number=None),
        Doubt: Q(accepted_by=None),
        RunFailure: Q(pk__isnull=False),
    }

    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        holders = trail.changed(Holder).values("id")
        of_holders = Declaration.objects.filter(holder__in=holders).order_by().values("pk")
        owners = (
            trail.versions(model).values(path) for model, path in _OWNERS.items() if model in trail.ranges
        )
        self.touched = Declaration.objects.filter(pk__in=of_holders.union(*owners)).order_by("pk")

    @cached_property
    def ids(self) -> list[int]:
        return list(self.touched.values_list("pk", flat=True))

    def lock(self) -> None:
        for ids in batches(self.ids):
            lock_declarations(ids)

    def obstacles(self) -> Iterator[Obstacle]:
        since, touched = self.trail.written_at, self.touched
        yield from obstacles_among(
            Settlement.objects.filter(declaration__in=touched, approved_at__gte=since),
            _("Se ha aprobado después de la carga."),
        )
        yield from obstacles_among(
            Inspection.objects.filter(claim__declaration__in=touched, received_at__gte=since),
            _("Se ha firmado después de la carga."),
        )
        for receipt in _dated_receipts().filter(declaration__in=touched, at__gte=since)[:NAMED_OF_EACH_KIND]:
            yield replace(obstacle_at(receipt, _("Se ha emitido después de la carga.")), at=receipt.at)
        were_drafts = self.trail.earlier(Declaration).filter(state=Declaration.State.DRAFT)
        yield from obstacles_among(
            Claim.objects.filter(declaration__in=were_drafts.values("id")),
            _("Su póliza volvería a ser un borrador."),
        )
        for claims in self._locked_claims():
            yield from (obstacle_at(claim, damages_locked(claim)) for claim in claims[:NAMED_OF_EACH_KIND])

    def _locked_claims(self) -> Iterator[QuerySet[Claim]]:
        """Those whose damages would change, though the office may no longer change them."""
        others, state = Claim.objects.filter(self.trail.spared(Claim)), Claim.State
        for model in (Damage, InstallationDamage):
            yield others.filter(pk__in=self.trail.versions(model).values("claim"), state=state.DISPUTED)
            returning = self.trail.earlier(model).values("claim")
            yield others.filter(pk__in=returning, state__in=[state.DISPUTED, state.WITHDRAWN])

    @contextmanager
    def undoing(self, by: User | None) -> Iterator[None]:
        created = set(self.trail.created(Declaration).values_list("id", flat=True))
        kept = [pk for pk in self.ids if pk not in created]
        known_problems = dict(_problems(kept))
        for ids in batches(self.ids):
            Declaration.objects.mark_changed(ids)
            # Afterwards, nothing would lead from a deleted policy to those that depend on it.
            cover_changed.send(Declaration, ids=ids)
        for ids in batches(created, _DECLARATIONS_AT_ONCE):
            self._dispose(ids)
        closed = self.trail.left(Claim).filter(state=Claim.State.APPRAISED).values("id")
        reopened = self.trail.earlier(Claim).filter(state__in=AWAITING_APPRAISAL, id__in=closed)
        yield
        _refuse_new_problems(kept, known_problems)
        for claim in records_of(Claim, reopened).iterator():
            events.record(claim, Event.Kind.REOPENED, by=by)
        self._keep_insured_recintos()
        for ids in batches(kept, _DECLARATIONS_AT_ONCE):
            cover_changed.send(Declaration, ids=ids)
            _bring_up_to_date(ids)

    def _dispose(self, ids: list[int]) -> None:
        for model, which in self.disposable.items():
            model.objects.filter(which, declaration__in=ids).only("pk").delete()
        twins = Doubt.objects.current().filter(code=Code.TWO_POLICIES, subject__in=map(str, ids))
        if rivals := set(twins.values_list("declaration", flat=True)):
            transaction.on_commit(partial(refresh_doubts, rivals), robust=True)

    def _keep_insured_recintos(self) -> None:
        """A parcel names its recinto by text, and every such reference stays on the office's list."""
        insured = InsuredParcel.objects.filter(sigpac__in=self.trail.created(Recinto).values("reference"))
        for references in batches(insured.order_by().values_list("sigpac", flat=True).iterator()):
            register_recintos(map(SigpacReference.parse, references))


def _dated_receipts() -> QuerySet[Any]:
    """A receipt has only its day. The moment is that of its amendment, or else of its policy's issue."""
    amended = Amendment.history.filter(receipt=OuterRef("pk")).order_by("history_id").values("history_date")
    issued = CollectionEvent.objects.filter(
        declaration=OuterRef("declaration"), kind=CollectionEvent.Kind.ISSUED
    )
    return Receipt.objects.annotate(at=Coalesce(amended[:1], issued.order_by("-at").values("at")[:1]))


def _problems(ids: list[int]) -> Iterator[tuple[int, list[Problem]]]:
    for batch in batches(ids, _DECLARATIONS_AT_ONCE):
        yield from settling_problems(batch).items()


def _refuse_new_problems(ids: list[int], known: Mapping[int, list[Problem]]) -> None:
    brought = ((pk, it) for pk, problems in _problems(ids) for it in problems if it not in known.get(pk, ()))
    message = _("Sin la carga, la póliza %(policy)s no se podría liquidar: %(problem)s")
    if refusals := [
        Problem(message % {"policy": Declaration.objects.get(pk=pk), "problem": problem})
        for pk, problem in islice(brought, NAMED_OF_EACH_KIND)
    ]:
        raise Refused(refusals)


def _bring_up_to_date(ids: list[int]) -> None:
    """No draft and no doubt may go on resting on what the load brought."""
    drafts = Settlement.objects.filter(declaration__in=ids, state=Settlement.State.DRAFT)
    drafted = set(drafts.values_list("declaration", flat=True))
    if drafted:
        settle_declarations(ids=drafted)
    doubts = Doubt.objects.current().filter(declaration__in=set(ids) - drafted)
    if doubted := set(doubts.values_list("declaration", flat=True)):
        refresh_doubts(doubted)

"""What keeps the money that a declaration is owed from being paid."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import timedelta
from itertools import chain

from django.db.models import CharField, F, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _

from claims.cases.stored import CaseData, cases_of
from claims.doubt_codes import Code
from claims.doubts.register import refresh_doubts
from claims.doubts.wording import doubt_in_brief
from claims.engine import ENGINE_VERSION
from claims.models import Advance, Cancellation, Doubt, PaymentHold, Settlement
from claims.models.settlements import BULKY_FIELDS
from claims.payments.accounts import unconfirmed_accounts_of, unusable
from claims.settlements.advance_ceiling import WAITING_CODES, advance_ceiling, doubts_on_advances
from claims.settlements.drafts import is_stale_for
from common import formats
from common.importing.batch import batches
from common.lookups import Among
from common.problems import Refused
from policies.models import Debit, Declaration
from policies.services.cancelled_premiums import is_squared
from tariffs.services.rulebooks import current_versions

_CASES_AT_ONCE = 500
_IN_FORCE = Declaration.State.IN_FORCE
# A bank has five business days to return a debit that it could not collect.
_DEBIT_CLEARS_IN = timedelta(days=7)

Hold = tuple[int, str]


def holds_of(ids: Collection[int], *, trust_revisions: bool = False) -> dict[int, list[str]]:
    """The reasons, by the id of each of these declarations that has any.

    `trust_revisions` looks into a declaration only where it is known to have changed. It serves a page of
    thousands, but misses a write that raised no revision, so it pays nothing.
    """
    if not ids:
        return {}
    if trust_revisions:
        cases = None
        for batch in batches(_revised(ids), _CASES_AT_ONCE):
            refresh_doubts(batch)
    else:
        cases = cases_of(ids)
        refresh_doubts(ids, cases)
    holds = defaultdict(list)
    advanced = set(
        Advance.objects.outstanding().filter(Among("declaration", ids)).values_list("declaration", flat=True)
    )
    unpaid = Settlement.objects.filter(Among("declaration", advanced), state=Settlement.State.APPROVED)
    # An advance is there to be paid while the settlement waits.
    on_account = advanced - set(unpaid.values_list("declaration", flat=True)) if advanced else set()
    settled = set(ids) - on_account
    for pk, reason in chain(
        manual_holds(ids),
        _payee_holds(ids),
        _pending_changes(settled, cases),
        _doubts(settled),
        _advance_holds(advanced, on_account, trust_revisions),
    ):
        holds[pk].append(reason)
    return dict(holds)


def manual_holds(ids: Collection[int]) -> Iterator[Hold]:
    for pk, reason in PaymentHold.objects.filter(Among("declaration", ids)).values_list(
        "declaration", "reason"
    ):
        yield pk, _("Retenido: «%(reason)s».") % {"reason": reason}
    for pk in (
        Cancellation.objects.pending().filter(Among("declaration", ids)).values_list("declaration", flat=True)
    ):
        yield pk, _("Se ha pedido cancelar la póliza, y falta confirmarlo o descartarlo.")


def cancelled_premium_holds(ids: Collection[int]) -> Iterator[Hold]:
    """A cancelled policy is refunded only money that has reached us."""
    confirmed = Cancellation.objects.confirmed().filter(
        Among("declaration", ids), declaration__state=Declaration.State.VOID
    )
    for pk in set(confirmed.values_list("declaration", flat=True)):
        yield from (
            (pk, hold) for hold in clearing_holds(Debit.objects.filter(charge__receipt__declaration=pk))
        )
        if not is_squared(pk):
            yield pk, _("El extorno ya no coincide con la prima cobrada.")


def clearing_holds(debits: QuerySet[Debit]) -> list[str]:
    days = debits.filter(state=Debit.State.SENT).values_list("batch__collection_on", flat=True)
    if not days or timezone.localdate() > (until := max(days) + _DEBIT_CLEARS_IN):
        return []
    message = _("El banco aún puede devolver el adeudo de la prima: se espera hasta el %(day)s.")
    return [message % {"day": formats.day(until)}]


def _advance_holds(advanced: set[int], on_account: set[int], trust_revisions: bool) -> Iterator[Hold]:
    if not advanced:
        return
    changed = Declaration.objects.in_force().filter(Among("pk", advanced))
    if trust_revisions:
        changed = changed.exclude(advances__declaration_revision=F("revision"))
        for batch in batches(changed.values_list("pk", flat=True), _CASES_AT_ONCE):
            refresh_doubts(batch)
    for declaration in changed:
        try:
            if advance_ceiling(declaration).room < 0:
                yield (
                    declaration.pk,
                    _("Lo tasado en firme ya no alcanza para lo anticipado: retire el anticipo."),
                )
        except Refused as refusal:
            yield declaration.pk, str(refusal)
    doubts = Doubt.objects.open().filter(Among("declaration", on_account)).exclude(code__in=WAITING_CODES)
    for pk in set(doubts.values_list("declaration", flat=True)):
        yield from ((pk, doubt_in_brief(doubt)) for doubt in doubts_on_advances(pk))


def _revised(ids: Collection[int]) -> list[int]:
    live = Settlement.objects.filter(Among("declaration", ids), is_live=True)
    revised = live.exclude(declaration_revision=F("declaration__revision"))
    return list(revised.values_list("declaration", flat=True))


def _payee_holds(ids: Collection[int]) -> Iterator[Hold]:
    owed = Declaration.objects.filter(Among("pk", ids)).order_by().values_list("pk", flat=True)
    accounts = owed.annotate(iban=Coalesce("beneficiary__iban", "holder__iban", output_field=CharField()))
    for pk, iban in accounts.exclude(iban__startswith="ES").values_list("pk", "iban"):
        if hold := unusable(iban):
            yield pk, hold
    for pk, account in unconfirmed_accounts_of(ids).items():
        yield pk, account.hold
    for pk in owed.exclude(state=_IN_FORCE):
        yield pk, _("La póliza no está en vigor.")


def _pending_changes(ids: Collection[int], all_cases: Mapping[int, CaseData] | None) -> Iterator[Hold]:
    """Changes that may lower the amount. A correction known to raise it holds nothing back."""
    versions = current_versions()
    live = Settlement.objects.filter(Among("declaration", ids), is_live=True, declaration__state=_IN_FORCE)
    if all_cases is None:
        live = live.exclude(
            number__isnull=False,
            declaration_revision=F("declaration__revision"),
            version__in=[version.pk for version in versions.values()],
            engine_version=ENGINE_VERSION,
        )
    for settlements in batches(live.select_related("declaration").defer(*BULKY_FIELDS), _CASES_AT_ONCE):
        cases = all_cases or cases_of([settlement.declaration_id for settlement in settlements])
        for settlement in settlements:
            pk, version = settlement.declaration_id, versions.get(settlement.declaration.plan_id)
            if not settlement.number and settlement.amount_due < 0:
                yield pk, _("Hay una rectificación a la baja pendiente de aprobar.")
            elif is_stale_for(settlement, cases[pk], version):
                yield pk, _("Los datos o la tarifa han cambiado: hay que recalcular la liquidación.")


def _doubts(ids: Collection[int]) -> Iterator[Hold]:
    # Sending a correction back questions that draft, not what was approved before it.
    doubts = Doubt.objects.open().filter(Among("declaration", ids)).exclude(code=Code.SENT_BACK)
    briefs = doubts.only("declaration", "code", "at_stake")
    return ((doubt.declaration_id, doubt_in_brief(doubt)) for doubt in briefs.order_by("pk"))

"""What each holder is owed or owes on each declaration.

A balance is what stands approved, less what has been paid, recovered or written off. Nothing stands approved
on a void policy, nor for a former holder, so what they were paid is theirs to give back.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import F, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from claims.models import Advance, Settlement, Transfer
from claims.payments.accounts import Payee, account_holds
from claims.payments.holds import holds_of, manual_holds
from common.fingerprints import digest_of
from common.importing.batch import batches
from common.lookups import Among
from policies.models import Declaration, Holder

_PER_QUERY = 500
_READ = (
    *("number", "state"),
    *(f"{payee}__{name}" for payee in ("holder", "beneficiary") for name in ("name", "nif", "iban")),
)
_NOTHING = Decimal("0.00")
_IN_FORCE = Q(declaration__state=Declaration.State.IN_FORCE)
# Such a policy's settlements add up to nothing, so they can still be closed once it is void.
_CORRECTED_TO_NOTHING = Q(is_live=True, net=0, number__isnull=False)


@dataclass
class Balance:
    """`settlements` are the approved ones that are still unpaid, and `advances` those not yet deducted."""

    declaration: Declaration
    settlements: list[Settlement]
    holds: list[str] = field(default_factory=list)
    advances: list[Advance] = field(default_factory=list)
    carried: Decimal = _NOTHING
    """What it has beyond its unpaid settlements: from advances, part recoveries, or payments to give back."""
    former_holder: Holder | None = None

    @cached_property
    def amount(self) -> Decimal:
        """Negative, the holder owes it."""
        return sum((settlement.amount_due for settlement in self.settlements), self.carried)

    @property
    def holder(self) -> Holder:
        return self.former_holder or self.declaration.holder

    @property
    def is_indemnity(self) -> bool:
        """Otherwise it only gives back: what was paid, or what was recovered beyond that."""
        return not self.former_holder and self.declaration.state == Declaration.State.IN_FORCE

    @cached_property
    def payee(self) -> Payee:
        beneficiary = getattr(self.declaration, "beneficiary", None)
        return beneficiary if beneficiary and self.amount > 0 and self.is_indemnity else self.holder

    @property
    def documents(self) -> list[Settlement | Advance]:
        return [*self.settlements, *self.advances]

    @property
    def box(self) -> str:
        """Its name among the lines from which a batch is chosen."""
        return str(self.declaration.pk)

    @property
    def references(self) -> str:
        return ", ".join(document.reference for document in self.documents)

    @property
    def due_on(self) -> date | None:
        return min(filter(None, (settlement.payment_due_on for settlement in self.settlements)), default=None)

    @property
    def goes_in_a_batch(self) -> bool:
        return self.amount >= 0 and not self.holds

    @property
    def seal(self) -> str:
        references = [document.reference for document in self.documents]
        return seal_of(references, self.amount, self.payee.name, self.payee.iban)


def unpaid_declarations() -> QuerySet[Declaration, int]:
    """The ids of those that have a balance, in order."""
    approved = Settlement.objects.filter(_IN_FORCE, state=Settlement.State.APPROVED)
    irregular = {balance.declaration.pk for balance in netted(irregular_declarations())}
    having = Declaration.objects.filter(Q(pk__in=approved.values("declaration")) | Q(Among("pk", irregular)))
    return having.order_by("pk").values_list("pk", flat=True)


def debts() -> list[Balance]:
    """The balances that holders owe."""
    lowered = Settlement.objects.filter(state=Settlement.State.APPROVED, amount_due__lt=0).order_by()
    found = netted(irregular_declarations().union(lowered.values_list("declaration", flat=True)))
    return [balance for balance in found if balance.amount < 0]


def irregular_declarations() -> set[int]:
    """The few whose balance may be other than the sum of their unpaid settlements."""
    transfers = Transfer.objects.filter(charge=None).order_by().values_list("declaration", flat=True)
    is_unusual = Q(amount__lt=0) | ~Q(holder=F("declaration__holder")) | ~_IN_FORCE
    # Sent, though it is not what closed its settlements: it may have paid them twice.
    stands_apart = Q(state=Transfer.State.SENT) & (Q(payments=None) | Q(payments__is_void=True))
    advanced = Advance.objects.order_by().values_list("declaration", flat=True)
    closing = Settlement.objects.filter(_CORRECTED_TO_NOTHING, ~_IN_FORCE, state=Settlement.State.APPROVED)
    others = advanced.union(closing.order_by().values_list("declaration", flat=True))
    return {*transfers.filter(is_unusual | stands_apart), *others}


def balances(declaration_ids: Iterable[int] | None = None, *, trust_revisions: bool = False) -> list[Balance]:
    """Of the given declarations, or of all, leaving out those with nothing unpaid. See `holds_of`."""
    if declaration_ids is None:
        declaration_ids = unpaid_declarations()
    ids = sorted(set(declaration_ids))
    return [balance for batch in batches(ids, _PER_QUERY) for balance in _balances_of(batch, trust_revisions)]


def seal_of(references: list[str], amount: Decimal, payee: str, iban: str) -> str:
    """Changes with anything that a manager checks before releasing a balance."""
    return digest_of([", ".join(references), amount, payee, iban])[:20]


def _balances_of(ids: Collection[int], trust_revisions: bool) -> list[Balance]:
    found = netted(ids)
    owed = [balance for balance in found if balance.amount > 0]
    holds = holds_of([it.declaration.pk for it in owed if it.is_indemnity], trust_revisions=trust_revisions)
    written_off = Transfer.objects.settling().filter(Among("declaration", ids), is_write_off=True)
    forgiven = set(written_off.values_list("declaration", "holder"))
    payable = {it.declaration.pk for it in found if it.amount >= 0 and not it.former_holder}
    for balance in owed:
        pk = balance.declaration.pk
        if balance.is_indemnity:
            balance.holds = holds.get(pk, [])
        else:
            balance.holds = [text for _pk, text in manual_holds([pk])] + account_holds([balance.payee])[0]
        if (pk, balance.holder.pk) in forgiven:
            balance.holds.append(_("Se le dio por perdido un reintegro. Anúlelo, para que se descuente."))
        if balance.former_holder and pk in payable:
            balance.holds.append(_("Una remesa lleva un solo pago de cada póliza, y hay otro antes."))
        payable.add(pk)
    return found


def netted(declaration_ids: Collection[int]) -> list[Balance]:
    """By policy number. Only to show them: nothing that may hold them back has been looked into."""
    of_these = Among("declaration", declaration_ids)
    related = Declaration.objects.filter(Among("pk", declaration_ids)).select_related("holder", "beneficiary")
    own = {declaration.pk: Balance(declaration, []) for declaration in related.only(*_READ)}
    standing = {pk: balance for pk, balance in own.items() if balance.is_indemnity}
    if void := own.keys() - standing.keys():
        closing = Settlement.objects.filter(_CORRECTED_TO_NOTHING, Among("declaration", void))
        void = set(closing.values_list("declaration", flat=True))
    approved = Settlement.objects.filter(Among("declaration", {*standing, *void}), number__isnull=False)
    for settlement in approved.only("number", "state", "declaration", "amount_due", "payment_due_on"):
        if settlement.state == Settlement.State.APPROVED:
            own[settlement.declaration_id].settlements.append(settlement)
        else:
            own[settlement.declaration_id].carried += settlement.amount_due
    for advance in Advance.objects.outstanding().filter(Among("declaration", standing)).defer("case"):
        standing[advance.declaration_id].advances.append(advance)
        standing[advance.declaration_id].carried += advance.amount

    former = defaultdict(list)
    settled = Transfer.objects.settling().filter(of_these).order_by("holder_id")
    for pk, holder_id, amount in settled.values_list("declaration", "holder").annotate(Sum("amount")):
        if holder_id == (declaration := own[pk].declaration).holder_id:
            own[pk].carried -= amount
        elif amount:
            holder = Holder.objects.get(pk=holder_id)
            former[pk].append(Balance(declaration, [], carried=-amount, former_holder=holder))
    for balance in own.values():
        balance.settlements.sort(key=lambda settlement: settlement.number or 0)
    found = (balance for pk in own for balance in (own[pk], *former[pk]))
    return [balance for balance in found if balance.amount or balance.settlements]

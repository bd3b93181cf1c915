"""A new or changed account needs a second person before money goes to it.

It is judged from the stored IBAN and the history, so a write that skips `save()` escapes nothing.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import takewhile
from typing import Any, NamedTuple, cast

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from claims.models import AccountConfirmation
from common.bank_reasons import REASONS
from common.fingerprints import digest_of
from common.importing.batch import batches
from common.lookups import Among
from common.permissions import require_permission
from common.problems import Refused
from common.sepa import country_hold
from policies.models import AccountBlock, Beneficiary, Declaration, Holder
from policies.services.account_blocks import lift_blocks, live_blocks

CONFIRM = "claims.confirm_account"
NO_ACCOUNT = gettext_lazy("Falta el IBAN del asegurado.")
Payee = Holder | Beneficiary
_PER_QUERY = 500
_STAMP = ("history_id", "history_user_id", "history_user__username", "history_date")


class Change(NamedTuple):
    """All None where the history does not show it."""

    history_id: int | None = None
    user_id: int | None = None
    username: str | None = None
    at: datetime | None = None


@dataclass(frozen=True)
class UnconfirmedAccount:
    payee: Payee
    changes: list[Change]
    block: AccountBlock | None = None

    @property
    def hold(self) -> str:
        if not self.block:
            return _("La cuenta es nueva o ha cambiado, y está sin confirmar.")
        message = _("El banco rechazó la cuenta (%(code)s: %(reason)s). Cámbiela o confírmela de nuevo.")
        return message % {"code": self.block.code, "reason": str(REASONS[self.block.code]).lower()}

    @property
    def kind(self) -> str:
        return "holder" if isinstance(self.payee, Holder) else "beneficiary"

    @property
    def digest(self) -> str:
        steps = [change.history_id for change in self.changes]
        return digest_of([self.kind, self.payee.pk, self.payee.iban, steps])

    @property
    def changed_by(self) -> set[int | None]:
        return {change.user_id for change in self.changes}


def unconfirmed(payees: Iterable[Payee]) -> list[UnconfirmedAccount]:
    with_iban = [payee for payee in payees if payee.iban]
    holders = [payee for payee in with_iban if isinstance(payee, Holder)]
    beneficiaries = [payee for payee in with_iban if isinstance(payee, Beneficiary)]
    accounts = _changed_holders(holders) + _new_beneficiaries(beneficiaries)
    stored = AccountConfirmation.objects.filter(change_digest__in=[account.digest for account in accounts])
    confirmed = set(stored.values_list("change_digest", flat=True))
    found = {account.payee: account for account in accounts if account.digest not in confirmed}
    blocks = {block.iban: block for block in live_blocks().filter(iban__in={it.iban for it in with_iban})}
    for payee in with_iban:
        if block := blocks.get(payee.iban):
            found[payee] = UnconfirmedAccount(payee, found[payee].changes if payee in found else [], block)
    return list(found.values())


def account_holds(payees: Sequence[Payee]) -> list[list[str]]:
    """For each, why nothing can be sent to its account."""
    holds = {account.payee: [account.hold] for account in unconfirmed(payees)}
    return [[hold] if (hold := unusable(payee.iban)) else holds.get(payee, []) for payee in payees]


def unusable(iban: str) -> str:
    """Why no file can carry a payment to it. Blank if one can."""
    return country_hold(iban) if iban else str(NO_ACCOUNT)


def unconfirmed_accounts_of(ids: Collection[int]) -> dict[int, UnconfirmedAccount]:
    """By declaration, where its indemnities would go to one."""
    declarations = Declaration.objects.filter(Among("pk", ids)).order_by()
    # Looking at every holder's history at once pays only when many are asked about.
    suspects = Q(Among("holder", holders_with_changes())) if len(ids) > _PER_QUERY else Q(beneficiary=None)
    related = declarations.filter(suspects | Q(beneficiary__isnull=False)).select_related(
        "holder", "beneficiary"
    )
    found: dict[int, UnconfirmedAccount] = {}
    for batch in batches(related, _PER_QUERY):
        payees = {each.pk: cast(Payee, getattr(each, "beneficiary", each.holder)) for each in batch}
        doubtful = {account.payee: account for account in unconfirmed(payees.values())}
        found |= {pk: doubtful[payee] for pk, payee in payees.items() if payee in doubtful}
    return found


def holders_with_changes() -> set[int]:
    """The ids of the only holders whose account can be unconfirmed."""
    versions = Holder.history.filter(id=OuterRef("pk"))
    taken_over = Declaration.objects.filter(
        Exists(Declaration.history.filter(id=OuterRef("pk")).exclude(holder_id=OuterRef("holder_id")))
    )
    released = Declaration.objects.filter(
        pk__in=Beneficiary.history.values("declaration_id"), beneficiary=None
    )
    holders = Holder.objects.exclude(iban="").order_by().values_list("pk", flat=True)
    # Joins, where one OR would run every subquery for each holder.
    return set(
        holders.filter(~Exists(versions)).union(
            holders.filter(Exists(versions.exclude(iban=OuterRef("iban")))),
            holders.filter(iban__in=live_blocks().values("iban")),
            taken_over.order_by().values_list("holder", flat=True),
            released.order_by().values_list("holder", flat=True),
        )
    )


def awaiting_confirmation() -> list[UnconfirmedAccount]:
    candidates: dict[Any, Iterable[int]] = {
        Holder: sorted(holders_with_changes()),
        Beneficiary: Beneficiary.objects.values_list("pk", flat=True),
    }
    return [
        account
        for model, ids in candidates.items()
        for batch in batches(ids, _PER_QUERY)
        for account in unconfirmed(model.objects.filter(pk__in=batch))
    ]


@transaction.atomic
def confirm_account(*, payee: Payee, iban: str, by: User) -> AccountConfirmation:
    """`iban` is the one that the user checked."""
    require_permission(by, CONFIRM)
    current = type(payee).objects.select_for_update(no_key=True).filter(pk=payee.pk).first()
    if current is None or current.iban != iban:
        raise Refused(_("La cuenta ha cambiado desde que se mostró. Compruébela de nuevo."))
    if not (account := next(iter(unconfirmed([current])), None)):
        raise Refused(_("Esta cuenta no está pendiente de confirmar."))
    if by.pk in account.changed_by:
        raise Refused(_("Usted hizo el cambio: debe confirmar la cuenta otra persona."))
    lift_blocks(iban=iban, by=by)
    # With only a block to lift, the same account may well have been confirmed before.
    digest = (
        digest_of([account.digest, account.block.pk])
        if account.block and not account.changes
        else account.digest
    )
    return AccountConfirmation.objects.create(
        name=current.name, iban=iban, change_digest=digest, confirmed_by=by, **{account.kind: current}
    )


def _changed_holders(holders: Sequence[Holder]) -> list[UnconfirmedAccount]:
    # Moving a policy to another holder redirects its money just as changing an IBAN does.
    owners = dict(Declaration.objects.filter(holder__in=holders).values_list("pk", "holder_id"))
    takeovers = defaultdict(list)
    for pk, versions in sorted(_versions(Declaration, owners, "holder_id").items()):
        if _ever_differed(versions, owners[pk]):
            takeovers[owners[pk]].append(_change_to(owners[pk], versions))
    # And so does removing the beneficiary who would have been paid.
    released = Declaration.objects.filter(holder__in=holders, beneficiary=None)
    for pk, removals in sorted(_removals(released.values("pk")).items()):
        takeovers[owners[pk]] += removals

    history, accounts = _versions(Holder, [holder.pk for holder in holders], "iban"), []
    for holder in holders:
        versions = history[holder.pk]
        if not versions or _ever_differed(versions, holder.iban) or takeovers[holder.pk]:
            changes = [_change_to(holder.iban, versions), *takeovers[holder.pk]]
            accounts.append(UnconfirmedAccount(holder, changes))
    return accounts


def _new_beneficiaries(beneficiaries: Sequence[Beneficiary]) -> list[UnconfirmedAccount]:
    ids = [payee.pk for payee in beneficiaries]
    # Another NIF or another policy is a replacement, even where the IBAN stays.
    histories = {field: _versions(Beneficiary, ids, field) for field in ("iban", "nif", "declaration_id")}
    removals, accounts = _removals([payee.declaration_id for payee in beneficiaries]), []
    for payee in beneficiaries:
        changes = [
            _change_to(getattr(payee, field), history[payee.pk])
            for field, history in histories.items()
            if field == "iban" or _ever_differed(history[payee.pk], getattr(payee, field))
        ]
        accounts.append(
            UnconfirmedAccount(payee, list(dict.fromkeys(changes + removals[payee.declaration_id])))
        )
    return accounts


def _removals(declaration_ids: Any) -> dict[int, list[Change]]:
    """By declaration, each time that it lost a beneficiary, deleted or moved to another."""
    ever_named = Beneficiary.history.filter(declaration_id__in=declaration_ids)
    wanted = set(ever_named.values_list("declaration_id", flat=True))
    rows = Beneficiary.history.filter(id__in=ever_named.values("id")).order_by("history_id")
    removals = defaultdict(list)
    named_on: dict[int, int] = {}
    for pk, declaration_id, kind, *change in rows.values_list(
        "id", "declaration_id", "history_type", *_STAMP
    ):
        before = named_on.get(pk, declaration_id)
        if before in wanted and (kind == "-" or before != declaration_id):
            removals[before].append(Change(*change))
        named_on[pk] = declaration_id
    return removals


_Versions = list[tuple[Any, Change]]


def _versions(model: Any, ids: Iterable[int], field: str) -> dict[int, _Versions]:
    """The values that a field has had in each record, newest first."""
    rows = model.history.filter(id__in=list(ids)).order_by("-history_id")
    versions = defaultdict(list)
    for pk, value, *change in rows.values_list("id", field, *_STAMP):
        versions[pk].append((value, Change(*change)))
    return versions


def _ever_differed(versions: _Versions, current: Any) -> bool:
    return any(value != current for value, _change in versions)


def _change_to(current: Any, versions: _Versions) -> Change:
    since = list(takewhile(lambda version: version[0] == current, versions))
    return since[-1][1] if since else Change()

"""A new or changed account needs a second person before money goes to it.

It is judged from the stored IBAN and the history, so a write that skips `save()` escapes nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import takewhile
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from claims.models import AccountConfirmation
from common.fingerprints import digest_of
from common.jobs.kinds import chunks_of
from common.problems import Refused
from policies.models import Beneficiary, Declaration, Holder

CONFIRM = "claims.confirm_account"
Payee = Holder | Beneficiary
_PER_QUERY = 500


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
    return [account for account in accounts if account.digest not in confirmed]


def awaiting_confirmation() -> list[UnconfirmedAccount]:
    versions = Holder.history.filter(id=OuterRef("pk"))
    taken_over = Declaration.objects.filter(
        Exists(Declaration.history.filter(id=OuterRef("pk")).exclude(holder_id=OuterRef("holder_id")))
    )
    holders = Holder.objects.filter(
        ~Exists(versions)
        | Exists(versions.exclude(iban=OuterRef("iban")))
        | Exists(taken_over.filter(holder=OuterRef("pk")))
    )
    return [
        account
        for payees in (holders, Beneficiary.objects.all())
        for chunk in chunks_of(payees.values_list("pk", flat=True), _PER_QUERY)
        for account in unconfirmed(payees.model.objects.filter(pk__in=chunk.payload))
    ]


@transaction.atomic
def confirm_account(*, payee: Payee, iban: str, by: User) -> AccountConfirmation:
    """`iban` is the one that the user checked."""
    if not by.has_perm(CONFIRM):
        raise PermissionDenied
    current = type(payee).objects.select_for_update(no_key=True).filter(pk=payee.pk).first()
    if current is None or current.iban != iban:
        raise Refused(_("La cuenta ha cambiado desde que se mostró. Compruébela de nuevo."))
    if not (account := next(iter(unconfirmed([current])), None)):
        raise Refused(_("Esta cuenta no está pendiente de confirmar."))
    if by.pk in account.changed_by:
        raise Refused(_("Usted hizo el cambio: debe confirmar la cuenta otra persona."))
    return AccountConfirmation.objects.create(
        name=current.name, iban=iban, change_digest=account.digest, confirmed_by=by, **{account.kind: current}
    )


def _changed_holders(holders: Sequence[Holder]) -> list[UnconfirmedAccount]:
    # Moving a policy to another holder redirects its money just as changing an IBAN does.
    owners = dict(Declaration.objects.filter(holder__in=holders).values_list("pk", "holder_id"))
    takeovers = defaultdict(list)
    for pk, versions in sorted(_versions(Declaration, owners, "holder_id").items()):
        if _ever_differed(versions, owners[pk]):
            takeovers[owners[pk]].append(_change_to(owners[pk], versions))

    history, accounts = _versions(Holder, [holder.pk for holder in holders], "iban"), []
    for holder in holders:
        versions = history[holder.pk]
        if not versions or _ever_differed(versions, holder.iban) or takeovers[holder.pk]:
            changes = [_change_to(holder.iban, versions), *takeovers[holder.pk]]
            accounts.append(UnconfirmedAccount(holder, changes))
    return accounts


def _new_beneficiaries(beneficiaries: Sequence[Beneficiary]) -> list[UnconfirmedAccount]:
    history = _versions(Beneficiary, [payee.pk for payee in beneficiaries], "iban")
    return [UnconfirmedAccount(payee, [_change_to(payee.iban, history[payee.pk])]) for payee in beneficiaries]


_Versions = list[tuple[Any, Change]]


def _versions(model: Any, ids: Iterable[int], field: str) -> dict[int, _Versions]:
    """The values that a field has had in each record, newest first."""
    rows = model.history.filter(id__in=list(ids)).order_by("-history_id")
    stamp = ("history_id", "history_user_id", "history_user__username", "history_date")
    versions = defaultdict(list)
    for pk, value, *change in rows.values_list("id", field, *stamp):
        versions[pk].append((value, Change(*change)))
    return versions


def _ever_differed(versions: _Versions, current: Any) -> bool:
    return any(value != current for value, _change in versions)


def _change_to(current: Any, versions: _Versions) -> Change:
    since = list(takewhile(lambda version: version[0] == current, versions))
    return since[-1][1] if since else Change()

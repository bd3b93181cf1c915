"""Which changes a policy in force admits, and until when."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property

from common import formats
from common.exact import ZERO
from common.translation import gettext as _
from policies.underwriting.proposal import Objection, Proposal, ProposedParcel, objection
from policies.underwriting.windows import Window, subscription_window
from tariffs.rulebook.rows import Row
from tariffs.rulebook.tables.amendments import AmendmentKind, Insurance, Milestone


@dataclass(frozen=True)
class Change:
    parcel: ProposedParcel
    before: Fraction
    after: Fraction

    @property
    def value(self) -> Fraction:
        return (self.after - self.before) * self.parcel.price


@dataclass(frozen=True)
class Offer:
    """One kind of amendment to one of a policy's two insurances."""

    kind: AmendmentKind
    insurance: Insurance
    policy: Proposal
    waiting_ends_on: date | None
    """None for a policy that had no waiting days."""

    def window(self, parcel: ProposedParcel) -> Window | None:
        alone = replace(self.policy, parcels=(parcel,))
        return subscription_window(alone, complementary=self.insurance is Insurance.COMPLEMENTARY)

    @property
    def admits_new_parcels(self) -> bool:
        return self.kind is AmendmentKind.MODIFICATION and self.insurance is Insurance.PRINCIPAL

    def quantity(self, parcel: ProposedParcel) -> Fraction:
        return parcel.quantity if self.insurance is Insurance.PRINCIPAL else parcel.complementary_kg

    def terms(self, parcel: ProposedParcel) -> Row | None:
        if self.insurance is Insurance.COMPLEMENTARY and (
            parcel.facts["seedlings"] or not parcel.facts.find("classes")["complementary"]
        ):
            return None
        return parcel.facts.search("amendments", amendment=self.kind, insurance=self.insurance)

    def last_day(self, terms: Row, parcel: ProposedParcel) -> date | None:
        """None where it counts from a day that this policy does not have."""
        day = terms["until"]
        if day is Milestone.WAITING_END:
            day = self.waiting_ends_on
        elif day is Milestone.SUBSCRIPTION_END:
            day = window.closes_on if (window := self.window(parcel)) else None
        return day + timedelta(days=terms["days_after"] or 0) if day else None

    def deadline_source(self, terms: Row, parcel: ProposedParcel) -> Row:
        """A deadline counted from an assumed window is itself assumed."""
        window = self.window(parcel) if terms["until"] is Milestone.SUBSCRIPTION_END else None
        return window.row if window and window.row.is_unofficial_figure else terms

    def deadlines(self) -> dict[int, tuple[Row, date]]:
        """By number, the parcels that it can change."""
        if self._state_problem():
            return {}
        return {
            parcel.number: (terms, last_day)
            for parcel in self.policy.parcels
            if (terms := self.terms(parcel))
            and (last_day := self.last_day(terms, parcel))
            and not self._capital_problem(terms)
            and not (self.kind is AmendmentKind.COMPLEMENTARY_PARCELS and parcel.complementary_kg)
            and not (self.kind.is_reduction and not self.quantity(parcel))
        }

    def objections(self, changes: Sequence[Change], received_on: date) -> list[Objection]:
        if problem := self._state_problem():
            return [Objection(problem)]
        return list(
            dict.fromkeys(found for change in changes for found in self._against(change, received_on))
        )

    def _against(self, change: Change, received_on: date) -> Iterator[Objection]:
        number, terms = change.parcel.number, self.terms(change.parcel)
        if not terms or not (last_day := self.last_day(terms, change.parcel)):
            yield Objection(_("la póliza no admite esta solicitud para esta parcela"), parcel=number)
            return
        if received_on > last_day:
            message = _("el plazo terminó el %(day)s") % {"day": formats.day(last_day)}
            yield objection(message, terms, parcel=number)
        window = self.window(change.parcel) if self.kind is AmendmentKind.COMPLEMENTARY else None
        if window and received_on < window.opens_on:
            message = _("el complementario se suscribe desde el %(day)s")
            yield objection(message % {"day": formats.day(window.opens_on)}, window.row, parcel=number)
        if problem := self._capital_problem(terms):
            yield objection(problem, terms)
        if self.kind.is_reduction and change.after > change.before:
            message = _("una reducción debe quedar por debajo de lo asegurado, %(quantity)s")
            yield objection(message % {"quantity": formats.number(change.before)}, terms, parcel=number)
        if self.kind is AmendmentKind.COMPLEMENTARY_PARCELS and change.before:
            yield objection(_("ya está en el complementario"), terms, parcel=number)

    def _state_problem(self) -> str:
        has_complementary = any(parcel.complementary_kg for parcel in self.policy.parcels)
        if self.kind is AmendmentKind.COMPLEMENTARY:
            return _("la póliza ya tiene seguro complementario") if has_complementary else ""
        if self.insurance is Insurance.COMPLEMENTARY and not has_complementary:
            return _("la póliza no tiene seguro complementario")
        return ""

    @cached_property
    def _principal_capital(self) -> Fraction:
        return sum((parcel.value for parcel in self.policy.parcels), ZERO)

    def _capital_problem(self, terms: Row) -> str:
        if terms["capital_over"] is None or self._principal_capital > terms["capital_over"]:
            return ""
        return _("solo se admite con un capital principal superior a %(limit)s, y es de %(capital)s") % {
            "limit": formats.euros(terms["capital_over"]),
            "capital": formats.euros(self._principal_capital),
        }

    def variation_objections(
        self, changes: Sequence[Change], *, modified: Fraction, reduced: Fraction
    ) -> list[Objection]:
        """The limit is on the net variation of every modification together, over the value first insured.

        `modified` and `reduced` are the signed values of the modifications and reductions in force.
        """
        rows = (self.terms(change.parcel) for change in changes)
        limits = [row for row in rows if row and row["variation_pct"] is not None]
        if not limits:
            return []
        terms = min(limits, key=lambda row: row["variation_pct"])
        current = sum((self.quantity(parcel) * parcel.price for parcel in self.policy.parcels), ZERO)
        limit = (current - modified - reduced) * terms["variation_pct"] / 100
        variation = abs(modified + sum((change.value for change in changes), ZERO))
        if variation <= limit:
            return []
        message = _(
            "las modificaciones varían el valor en %(variation)s en total; "
            "se admite hasta el %(pct)s del inicial, %(limit)s"
        ) % {
            "variation": formats.euros(variation),
            "pct": formats.percent(terms["variation_pct"]),
            "limit": formats.euros(limit),
        }
        return [objection(message, terms)]

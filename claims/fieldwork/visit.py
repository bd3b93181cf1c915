"""A claim as its adjuster finds it: the parts that an acta may cover, and what is stored for each."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.forms import model_to_dict
from django.utils.translation import gettext as _

from claims.fieldwork import inputs, policy_facts
from claims.fieldwork.minimum_samples import minimum_sample
from claims.fieldwork.needed_facts import needed_facts
from claims.fieldwork.sections import Entry, Group
from claims.models import Appraisal, Claim, Damage, Findings, Inspection, InstallationDamage
from claims.models.claims import CLAIM_WORKFLOW
from common.fingerprints import digest_of
from policies.models import Installation, InsuredParcel
from tariffs.rulebook.vocabulary import Risk
from tariffs.services.rulebooks import current_rulebook

Kind = Inspection.Kind
MOVES = {Kind.IMMEDIATE: "inspect", Kind.FINAL: "appraise", Kind.CONTRADICTORY: "resolve"}


def open_kinds(claim: Claim) -> list[Kind]:
    return [kind for kind, move in MOVES.items() if CLAIM_WORKFLOW.allows(claim, move)]


@dataclass(frozen=True)
class Part:
    """A parcel, an installation or the findings."""

    path: str
    title: str
    form: str
    """Shared by the parts that ask for the same."""
    stored: list[Any]
    """The records that it shows or would overwrite."""
    record: Any = None

    @property
    def digest(self) -> str:
        return digest_of([model_to_dict(record) for record in self.stored if record])[:20]


class Visit:
    def __init__(self, claim: Claim, kind: Kind) -> None:
        self.claim, self.kind, self.declaration = claim, kind, claim.declaration
        self.book = current_rulebook(self.declaration.plan)
        self.crops, self.installation_kinds = self.book.names("crops"), self.book.names("installations")
        self.last = claim.inspections.filter(kind=kind).first()
        self.appraisals = {
            row.parcel_id: row for row in Appraisal.objects.filter(parcel__declaration=self.declaration)
        }
        self.damages: dict[int, list[Damage]] = defaultdict(list)
        """Those of the whole season, by parcel."""
        for damage in Damage.objects.filter(parcel__declaration=self.declaration):
            self.damages[damage.parcel_id].append(damage)
        self.installation_damages: dict[int, InstallationDamage] = {
            row.installation_id: row for row in claim.installation_damages.all()
        }
        self.findings = Findings.objects.filter(declaration=self.declaration).first()
        # A claim loaded from a file has damages but no notice.
        self.notified = {*claim.parcels.values_list("pk", flat=True)}
        self.notified |= {*claim.damages.values_list("parcel", flat=True)}
        self.forms: dict[str, list[Group]] = {}
        self.parts = {part.path: part for part in self._parts()}

    @property
    def is_immediate(self) -> bool:
        return self.kind == Kind.IMMEDIATE

    @property
    def next_version(self) -> int:
        return self.last.version + 1 if self.last else 1

    @cached_property
    def seen(self) -> dict[str, str]:
        """A digest of the claim and of each part, so that a conflict can say which of them changed."""
        claim = self.claim
        facts = [claim.risk, claim.occurred_on, claim.notified_on, sorted(self.notified), self.next_version]
        return {"claim": digest_of(facts)[:20]} | {path: part.digest for path, part in self.parts.items()}

    def needed(self, part: Part) -> list[str]:
        """The inputs of a parcel's form whose blank would become a doubt."""
        if not isinstance(part.record, InsuredParcel):
            return []
        names = self._needed.get(str(part.record.number), ())
        return [name for group in self.forms[part.form] for name in group.inputs if name in names]

    @cached_property
    def _needed(self) -> dict[str, set[str]]:
        return needed_facts(
            self.book, self.claim, [it.record for it in self.parts.values() if self._is_notified(it)]
        )

    def accepted_groups(self, part: Part) -> list[Group]:
        """Its form, and the policy's facts that an earlier acta of the same trip may have filled."""
        groups = self.forms[part.form]
        return [*groups, self._policy_facts] if self._is_notified(part) else groups

    @cached_property
    def _policy_facts(self) -> Group:
        return policy_facts.policy_group(self.book, policy_facts.NAMES)

    def _is_notified(self, part: Part) -> bool:
        return isinstance(part.record, InsuredParcel) and part.record.pk in self.notified

    def own_damages(self, parcel: InsuredParcel) -> dict[str, Damage]:
        return {row.guarantee: row for row in self.damages[parcel.pk] if row.claim_id == self.claim.pk}

    def sample_for(self, parcel: InsuredParcel, entry: Entry) -> str:
        if (insured := insured_kg(parcel)) is None:
            return ""
        if self.is_immediate:
            purpose = "frost" if self.claim.risk == Risk.FROST else "estimate"
        else:
            purpose = "final" if parcel.pk in self.notified else "estimate"
        return minimum_sample(
            self.book,
            crop=parcel.crop,
            purpose=purpose,
            kg=Decimal(entry.get("expected_kg") or insured),
            area_ha=parcel.area_ha,
            training=parcel.training,
        )

    def _parts(self) -> Iterator[Part]:
        for parcel in self.declaration.parcels.order_by("number"):
            if parcel.pk in self.notified or not self.is_immediate:
                yield self._parcel_part(parcel)
        if self.is_immediate:
            return
        self.forms["installation"] = inputs.installation_groups(self.book, risk=self.claim.risk)
        insured = Installation.objects.filter(parcel__declaration=self.declaration).select_related("parcel")
        for item in insured:
            name = f"{item.parcel.number}-{item.number}"
            words = {"id": name, "kind": self.installation_kinds.get(item.kind, item.kind)}
            stored = [item, self.installation_damages.get(item.pk)]
            yield Part(
                f"installations.{name}",
                _("Instalación %(id)s · %(kind)s") % words,
                "installation",
                stored,
                item,
            )
        self.forms["findings"] = inputs.findings_groups(self.book)
        yield Part("findings", _("Incumplimientos de la póliza"), "findings", [self.findings])

    def _parcel_part(self, parcel: InsuredParcel) -> Part:
        seedlings, notified = parcel.seedlings is not None, parcel.pk in self.notified
        blanks = policy_facts.blanks_of(parcel) if notified else []
        form, stored = "-".join([f"{parcel.crop}-{seedlings}-{notified}", *blanks]), list[Any]([parcel])
        if not self.is_immediate:
            stored += [self.appraisals.get(parcel.pk), *self.damages[parcel.pk]]
        if form not in self.forms:
            self.forms[form] = (
                inputs.immediate_groups(seedlings=seedlings)
                if self.is_immediate
                else inputs.appraisal_groups(
                    self.book, risk=self.claim.risk, crop=parcel.crop, seedlings=seedlings, notified=notified
                )
            )
            if blanks:
                # Before the remarks, which close every form.
                self.forms[form].insert(-1, policy_facts.policy_group(self.book, blanks))
        words = {"id": parcel.number, "crop": self.crops.get(parcel.crop, parcel.crop)}
        return Part(f"parcels.{parcel.number}", _("Parcela %(id)d · %(crop)s") % words, form, stored, parcel)


def insured_kg(parcel: InsuredParcel) -> Decimal | None:
    return None if parcel.insured_kg is None else parcel.insured_kg + (parcel.complementary_kg or 0)

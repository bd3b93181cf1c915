"""A crop's weight in a declaration, on which some limits depend."""

from dataclasses import dataclass, field
from fractions import Fraction

from common.exact import ZERO
from policies.underwriting.proposal import Proposal
from policies.underwriting.yields.past import total
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import Step, step


@dataclass(slots=True)
class CropShares:
    proposal: Proposal
    _known: dict[tuple[Row, str], Fraction] = field(default_factory=dict)

    def test(self, rule: Row, crop: str) -> list[Step] | None:
        """The steps that show that the rule applies, or None where the crop weighs too little."""
        if (threshold := rule["above_share_pct"]) is None:
            return []
        if (rule, crop) not in self._known:
            self._known[rule, crop] = self._share(rule, crop)
        share = self._known[rule, crop]
        return [step("crop_share", rule, share, threshold_pct=threshold)] if share > threshold else None

    def _share(self, rule: Row, crop: str) -> Fraction:
        """Fruit V.1: among the producing parcels that lie where the rule holds."""
        within = [
            parcel
            for parcel in self.proposal.parcels
            if not parcel.facts["seedlings"]
            and all(name == "crop" or parcel.facts[name] in wanted for name, wanted in rule.when.items())
        ]
        whole = total(parcel.value for parcel in within)
        own = total(parcel.value for parcel in within if parcel.facts["crop"] == crop)
        return 100 * own / whole if whole else ZERO

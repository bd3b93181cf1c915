"""A farm: one declaration's parcels in one comarca, seedlings and producing parcels apart."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from msgspec import Struct
from msgspec.structs import replace

from claims.engine.answer import FarmShare, FarmSum
from claims.engine.assessed import AssessedDamage, AssessedParcel, total_pct
from claims.engine.cover import Insured
from claims.engine.rationals import ZERO, Fraction
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import Stage

Selection = Callable[[AssessedParcel], list[AssessedDamage]]


class Farm(Struct, frozen=True):
    unit: str
    stage: Stage
    parcels: list[AssessedParcel]
    situation: Situation

    def own(self, parcel: AssessedParcel) -> list[AssessedDamage]:
        return parcel.counted.get(self.stage.name, [])

    def with_unsampled_as_undamaged(self) -> "Farm":
        """A parcel without witness samples is taken to have yielded all that it insured."""
        parcels = [
            replace(parcel, expected=parcel.total_insured, damages=[], stages=[], counted={})
            if parcel.declared.samples_missing
            else parcel
            for parcel in self.parcels
        ]
        return replace(self, parcels=parcels)

    def base_value(self, kind: Insured) -> Fraction:
        return sum((parcel.base_value(kind) for parcel in self.parcels), ZERO)

    def lost_by_kind(self, damages: Selection) -> dict[Insured, Fraction]:
        lost: dict[Insured, Fraction] = defaultdict(Fraction)
        for parcel in self.parcels:
            for damage in damages(parcel):
                lost[damage.verdict.insured] += damage.pct * parcel.expected * parcel.price / 100
        return {kind: value for kind, value in lost.items() if value}

    def summed(self, damages: Selection, minimum_pct: Fraction | None = None) -> FarmSum:
        shares = []
        for parcel in self.parcels:
            expected, damage_pct = parcel.expected * parcel.price, total_pct(damages(parcel))
            base = parcel.base_value(Insured.PRINCIPAL)
            shares.append(
                FarmShare(parcel.declared.id, expected, damage_pct, expected * damage_pct / 100, base)
            )
        expected = sum((share.expected_eur for share in shares), ZERO)
        lost = sum((share.lost_eur for share in shares), ZERO)
        return FarmSum(
            seedlings=self.situation["seedlings"],
            shares=tuple(shares),
            expected_eur=expected,
            lost_eur=lost,
            base_eur=self.base_value(Insured.PRINCIPAL),
            damage_pct=100 * lost / expected if expected else ZERO,
            minimum_pct=minimum_pct,
        )

    def mean_by_loss(self, value: Callable[[AssessedParcel], Fraction]) -> Fraction:
        """A figure of single parcels, brought to the farm in proportion to the value that each lost."""
        weights = [
            (parcel, total_pct(self.own(parcel)) * parcel.expected * parcel.price) for parcel in self.parcels
        ]
        total = sum((weight for _parcel, weight in weights), ZERO)
        return sum((value(parcel) * weight for parcel, weight in weights), ZERO) / total if total else ZERO


def farms_of(parcels: Sequence[AssessedParcel], declaration: Situation) -> list[Farm]:
    """Each stage settled by farm, with all the parcels it applies to, damaged or not."""
    if not [stage for parcel in parcels for stage in parcel.stages if not stage.by_parcel]:
        return []
    farms: dict[tuple[tuple[int, int, bool], int, int, str], Farm] = {}
    for parcel in parcels:
        declared = parcel.declared
        place = (declared.province, declared.comarca, declared.has_seedlings)
        for stage in parcel.cover.stages:
            if stage.by_parcel:
                continue
            key = (place, stage.order, stage.row.number, stage.name)
            if (farm := farms.get(key)) is None:
                province, comarca, seedlings = place
                situation = declaration.given(
                    province=province, comarca=comarca, seedlings=seedlings, crop=declared.crop
                )
                farm = farms[key] = Farm(f"{province}:{comarca}", stage, [], situation)
            farm.parcels.append(parcel)
            if farm.situation["crop"] != declared.crop:
                farm.situation["crop"] = None
    return [farms[key] for key in sorted(farms)]

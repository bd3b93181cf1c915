"""What the same parcels and damages would have been paid under each other cover of their plan."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from claims.cases.stored import CaseData
from claims.engine import read_case, settle
from common.problems import Refused
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.eligibility import offered_covers
from tariffs.rulebook.facts import option_fact
from tariffs.rulebook.situation import Situation


@dataclass(frozen=True)
class Alternative:
    module: str
    options: dict[str, str]
    net: Decimal | None
    refusal: str = ""
    policies: int = 1
    """More than one where the module insures each class of crops apart."""
    without_complementary: bool = False


def alternatives(book: Rulebook, case: CaseData) -> Iterator[Alternative]:
    for module, options in offered_covers(book, case["parcels"][0]["crop"]):
        try:
            yield _alternative(book, case | {"module": module, "options": options})
        except Refused as refusal:
            yield Alternative(module, options, None, refusal.problems[0].message)


def _alternative(book: Rulebook, case: CaseData) -> Alternative:
    cover = Situation(
        book, module=case["module"], **{option_fact(name): code for name, code in case["options"].items()}
    )
    classes = [cover.find("classes", crop=parcel["crop"]) for parcel in case["parcels"]]
    dropped = "complementary_from" in case and not all(row["complementary"] for row in classes)
    policies = defaultdict(list)
    for parcel, row in zip(case["parcels"], classes, strict=True):
        policies[row["crop_class"]].append(parcel | {"complementary_kg": 0} if dropped else parcel)
    common = case | {"complementary_from": None} if dropped else case
    net = sum(
        (settle(book, read_case(common | {"parcels": parcels})).net for parcels in policies.values()),
        Decimal(0),
    )
    return Alternative(
        case["module"], case["options"], net, policies=len(policies), without_complementary=dropped
    )

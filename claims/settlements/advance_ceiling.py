"""How much can be paid on account while a settlement waits for another claim."""

from collections.abc import Collection
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Q, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from claims.cases.stored import CaseData, case_of
from claims.doubt_codes import CODES_OF, Code, Kind
from claims.doubts.register import trial_of
from claims.engine import Answer
from claims.models import Claim, Doubt
from claims.models.claims import AWAITING_APPRAISAL
from claims.models.settlements import BULKY_FIELDS
from common.problems import Refused
from policies.models import Declaration
from policies.services.receipts import current_version
from tariffs.models import PlanVersion

WAITING_CODES = (Code.COVER_RUNNING, Code.CLAIM_OPEN)
_NOTHING = Decimal("0.00")


@dataclass(frozen=True)
class Ceiling:
    case: CaseData
    """Without the damages of the claims that are `waiting`."""
    version: PlanVersion
    waiting: list[Claim]
    appraised: Decimal
    """What the lines by parcel and by installation of that case come to."""
    lowered: Decimal
    """What the provisional figures of the waiting claims already take from that."""
    approved: Decimal
    """The same lines of the last approved settlement."""
    advanced: Decimal
    standing: Decimal
    """All that is approved on the policy, in settlements and advances."""

    @property
    def room(self) -> Decimal:
        """Negative where more has been advanced than the appraisals now bear."""
        return self.appraised - self.lowered - self.approved - self.advanced

    @property
    def amount(self) -> Decimal:
        return max(self.room, _NOTHING)


def advance_ceiling(declaration: Declaration) -> Ceiling:
    """A farm's line is left out, since any other loss on the farm can change it."""
    if declaration.state != Declaration.State.IN_FORCE:
        raise Refused(_("La póliza %(policy)s no está en vigor.") % {"policy": declaration})
    version, whole = current_version(declaration), case_of(declaration)
    waiting = waiting_claims(declaration.pk)
    case = _without(whole, _losses(waiting))
    answer = trial_of(case, version).answer
    provisional = answer if case == whole else trial_of(whole, version).answer
    last = declaration.settlements.exclude(number=None).defer(*BULKY_FIELDS).order_by("number").last()
    lines = last.lines.values_list("net", "farm") if last else ()
    approved = sum((net for net, farm in lines if not farm), _NOTHING)
    approved_net = last.net if last else _NOTHING
    advanced = declaration.advances.outstanding().aggregate(total=Sum("amount"))["total"] or _NOTHING
    appraised = by_parcel(answer)
    # What was approved for a farm and no longer holds must come out of these lines too.
    safe = min(appraised, by_parcel(provisional), provisional.net - (approved_net - approved))
    return Ceiling(
        case, version, waiting, appraised, appraised - safe, approved, advanced, approved_net + advanced
    )


def by_parcel(answer: Answer) -> Decimal:
    return sum((line.net for line in answer.lines if not line.farm), _NOTHING)


def waiting_claims(declaration_id: int) -> list[Claim]:
    """Those not appraised for good."""
    unsettled = Q(state__in=[*AWAITING_APPRAISAL, Claim.State.DISPUTED]) | Q(
        state=Claim.State.APPRAISED, contestable_until__gt=timezone.now()
    )
    return list(Claim.objects.filter(unsettled, declaration=declaration_id).order_by("occurred_on", "pk"))


def doubts_on_advances(declaration_id: int) -> list[Doubt]:
    """The stored open doubts, less those that only say to wait, or only question a waiting appraisal."""
    waiting = _losses(waiting_claims(declaration_id))
    doubts = Doubt.objects.open().filter(declaration=declaration_id).order_by("pk")
    return [
        doubt
        for doubt in doubts.exclude(code__in=WAITING_CODES)
        if doubt.code not in CODES_OF[Kind.CONTRADICTION]
        or any((it["inputs"].get("risk"), it["inputs"].get("loss_on")) not in waiting for it in doubt.facts)
    ]


def _losses(claims: Collection[Claim]) -> set[tuple[str, str]]:
    return {(claim.risk, claim.occurred_on.isoformat()) for claim in claims}


def _without(whole: CaseData, losses: Collection[tuple[str, str]]) -> CaseData:
    def kept(damages: list[CaseData | None]) -> list[CaseData]:
        return [damage for damage in damages if damage and (damage["risk"], damage["date"]) not in losses]

    case = deepcopy(whole)
    for parcel in case["parcels"]:
        if damages := kept(parcel.pop("damages", [])):
            parcel["damages"] = damages
        for item in parcel.get("installations", ()):
            if damages := kept([item.pop("damage", None), *item.pop("later_damages", ())]):
                item["damage"] = damages[0]
            if damages[1:]:
                item["later_damages"] = damages[1:]
    return case

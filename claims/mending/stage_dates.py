"""One date of a growth stage for a whole crop and comarca: which parcels take it, and which do not."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple, Self

from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from claims.doubts.in_case.missing_facts import days_in_order
from claims.models import Appraisal, Damage, Inspection
from common import formats
from common.lookups import Among
from common.problems import Problem, Refused
from parcels.comarcas import ComarcaNames
from policies.models import Declaration, InsuredParcel
from tariffs.models import Plan
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import GrowthStage
from tariffs.services.rulebooks import current_rulebook

Stages = dict[str, str]


@dataclass(frozen=True)
class StageDate:
    plan: Plan
    crop: str
    province: int
    comarca: int
    stage: GrowthStage
    day: date

    def as_params(self) -> dict[str, Any]:
        return vars(self) | {"plan": self.plan.code, "stage": self.stage.value, "day": self.day.isoformat()}

    @classmethod
    def from_params(cls, params: dict[str, Any]) -> Self:
        plan, day = Plan.objects.get(code=params["plan"]), date.fromisoformat(params["day"])
        return cls(
            plan, params["crop"], params["province"], params["comarca"], GrowthStage(params["stage"]), day
        )

    def __str__(self) -> str:
        crop = current_rulebook(self.plan).names("crops").get(self.crop, self.crop)
        comarca = ComarcaNames().name(self.province, self.comarca)
        return f"{self.plan} · {crop} · {comarca} · {self.stage.label}: {formats.day(self.day)}"


class Reach(NamedTuple):
    blank: list[Appraisal]
    """Those that will take the date. A parcel that has none comes with an unsaved one."""
    skipped: list[dict[str, Any]]
    dated: int
    """How many parcels have that date already."""

    @property
    def policies(self) -> set[int]:
        return {appraisal.owner_id for appraisal in self.blank}


def check_stage_date(given: StageDate) -> str:
    """Refuses what cannot be. Returns a warning, or blank, about what is only unlikely."""
    book, problems = current_rulebook(given.plan), []
    if given.crop not in book.names("crops"):
        problems.append(Problem(_("Este cultivo no es de ese plan."), field="crop"))
    if given.comarca not in ComarcaNames().within(given.province):
        problems.append(Problem(_("La provincia no tiene esta comarca."), field="comarca"))
    if given.day > timezone.localdate():
        problems.append(Problem(_("No puede ser una fecha futura."), field="day"))
    if problems:
        raise Refused(problems)
    place = Situation(book, crop=given.crop, province=given.province, comarca=given.comarca)
    if not (window := place.search("stage_windows", growth_stage=given.stage)):
        return _("El plan no da fechas verosímiles para este estado y cultivo. Compruebe la fecha.")
    if window["earliest"] <= given.day <= window["latest"]:
        return ""
    message = _("El plan supone que este estado llega entre el %(first)s y el %(last)s. Compruebe la fecha.")
    return message % {"first": formats.day(window["earliest"]), "last": formats.day(window["latest"])}


def reach_of(given: StageDate, ids: Collection[int] | None = None) -> Reach:
    """Among the damaged parcels in production of these policies, or of all."""
    damaged = InsuredParcel.objects.filter(
        Exists(Damage.objects.filter(parcel=OuterRef("pk"))),
        *(() if ids is None else (Among("declaration", ids),)),
        declaration__plan=given.plan,
        declaration__state=Declaration.State.IN_FORCE,
        crop=given.crop,
        province=given.province,
        comarca=given.comarca,
        seedlings=None,
    )
    parcels = list(
        damaged.select_related("declaration", "appraisal").order_by("declaration__number", "number")
    )
    signed = signed_stages({parcel.declaration_id for parcel in parcels})
    blank, skipped = [], []
    for parcel in parcels:
        appraisal = getattr(parcel, "appraisal", None) or Appraisal(parcel=parcel)
        if given.stage in appraisal.stages:
            continue
        if reason := _obstacle(given, appraisal, signed[parcel.declaration_id, parcel.number]):
            skipped.append(left_out(parcel, reason))
        else:
            blank.append(appraisal)
    return Reach(blank, skipped, len(parcels) - len(blank) - len(skipped))


def signed_stages(ids: Collection[int]) -> dict[tuple[int, int], Stages]:
    """By policy and parcel number. An immediate inspection keeps its dates on the acta alone."""
    signed: dict[tuple[int, int], Stages] = defaultdict(dict)
    actas = Inspection.objects.filter(Among("claim__declaration", ids)).order_by("pk")
    for pk, content in actas.values_list("claim__declaration", "content"):
        for parcel in content["parcels"]:
            signed[pk, int(parcel["id"])] |= parcel.get("stages", {})
    return signed


def left_out(parcel: InsuredParcel, reason: str) -> dict[str, Any]:
    return {"id": parcel.pk, "policy": parcel.declaration.number, "parcel": parcel.number, "reason": reason}


def _obstacle(given: StageDate, appraisal: Appraisal, signed: Stages) -> str:
    days = {GrowthStage(name): date.fromisoformat(day) for name, day in (signed | appraisal.stages).items()}
    if given.stage in days:
        return _("Un acta firmada da la fecha del %(day)s. Anótela en la parcela.") % {
            "day": formats.day(days[given.stage])
        }
    first, last = days_in_order(given.stage, days, appraisal.harvested_on)
    if given.day < first:
        return _("Llegó a un estado anterior más tarde, el %(day)s.") % {"day": formats.day(first)}
    if given.day > last:
        message = _("Llegó a un estado posterior, o se recolectó, antes: el %(day)s.")
        return message % {"day": formats.day(last)}
    return ""

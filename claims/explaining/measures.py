"""A field count in words."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from pydantic import TypeAdapter

from claims.engine.samples import BunchSample, FruitSample, Measure, NextCrop, TreeCount
from common.formats import kilos, number, percent

_MEASURE: TypeAdapter[FruitSample | BunchSample | TreeCount | NextCrop] = TypeAdapter(Measure)


def measure_in_words(data: Any) -> str:
    match measure := _MEASURE.validate_python(data):
        case FruitSample():
            parts = _fruit(measure)
        case BunchSample():
            parts = _bunches(measure)
        case TreeCount():
            parts = _trees(measure)
        case NextCrop():
            parts = _next_crop(measure)
    return "; ".join(parts)


def _fruit(sample: FruitSample) -> Iterator[str]:
    groups = ", ".join(f"{group} {number(count)}" for group, count in sorted(sample.groups.items()))
    yield _("Frutos por grupo: %(groups)s") % {"groups": groups}
    if sample.quantity_pct:
        yield _("%(pct)s perdido en cantidad") % {"pct": percent(sample.quantity_pct)}
    if sample.hit_pct is not None:
        yield _("%(pct)s de frutos tocados") % {"pct": percent(sample.hit_pct)}
    if sample.group_a_pct is not None:
        yield _("grupo A al %(pct)s") % {"pct": percent(sample.group_a_pct)}
    if sample.k != 1:
        yield _("factor K de %(k)s") % {"k": number(sample.k)}
    if sample.table != "standard":
        yield _("tabla «%(table)s»") % {"table": sample.table}


def _bunches(sample: BunchSample) -> Iterator[str]:
    yield _("Pérdida por racimo: %(losses)s") % {"losses": " · ".join(map(percent, sample.bunches))}
    yield sample.phase.label.lower()
    if sample.berries is not None:
        yield _("%(berries)s granos por racimo") % {"berries": number(sample.berries)}


def _trees(count: TreeCount) -> Iterator[str]:
    yield _("%(pct)s de plantas muertas") % {"pct": percent(count.dead_pct)}
    if count.pruned_pct:
        yield _("%(pct)s de podadas") % {"pct": percent(count.pruned_pct)}
    if count.spread:
        yield _("repartidas por la parcela")
    if count.uprooted:
        yield _("la plantación se arranca")


def _next_crop(crop: NextCrop) -> Iterator[str]:
    yield _("Cosecha siguiente de %(kg)s") % {"kg": kilos(crop.next_final_kg)}
    if crop.next_lost_kg:
        yield _("%(kg)s perdidos en ella") % {"kg": kilos(crop.next_lost_kg)}
    if crop.reference_kg:
        yield _("%(kg)s de referencia") % {"kg": kilos(crop.reference_kg)}
    if crop.defoliation_pct:
        yield _("%(pct)s de defoliación") % {"pct": percent(crop.defoliation_pct)}
    if crop.wound_ratio:
        yield _("%(ratio)s cm de heridas por cm de ramo") % {"ratio": number(crop.wound_ratio)}
    if crop.effects_verified:
        yield _("efectos comprobados en la madera")

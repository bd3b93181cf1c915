"""What a visit starts from: the figures as they stand, and how the last acta came by them."""

from fractions import Fraction

from django.db.models import Max, Model
from django.utils.translation import gettext as _

from claims.engine.samples import MEASURE_KINDS
from claims.explaining.measures import measure_in_words
from claims.fieldwork.damage_inputs import Method
from claims.fieldwork.entries import tree_shares
from claims.fieldwork.sections import Entry
from claims.fieldwork.visit import Kind, Part, Visit
from claims.models import Appraisal, Claim, Damage, Inspection
from claims.models.appraisals import figure_names
from common import formats
from policies.models import InsuredParcel


def starting_entries(visit: Visit, *, carried: bool = True) -> dict[str, Entry]:
    """`carried` adds what immediate inspections recorded, which is stored nowhere else."""
    signed: dict[str, Entry] = {}
    earlier = visit.claim.inspections.order_by("pk")
    for inspection in earlier.filter(kind=visit.kind) if visit.is_immediate else earlier:
        signed |= {parcel["id"]: parcel for parcel in inspection.content["parcels"]}
    entries = {
        path: _parcel(visit, part.record, signed.get(str(part.record.number), {}))
        if isinstance(part.record, InsuredParcel)
        else _figures(part.stored[-1])
        for path, part in visit.parts.items()
    }
    if carried and not visit.is_immediate:
        _carry_inspections(visit, entries, {number for number in signed if "damages" in signed[number]})
    return entries


def _carry_inspections(visit: Visit, entries: dict[str, Entry], appraised: set[str]) -> None:
    """The later of an inspection and the stored figures wins, as it does on a phone with no signal."""
    versions = Appraisal.history.filter(parcel__declaration=visit.declaration).order_by()
    written_at = dict(versions.values_list("parcel__number").annotate(Max("history_date")))
    actas = Inspection.objects.filter(claim__declaration=visit.declaration, kind=Kind.IMMEDIATE)
    last = {
        (acta.claim_id, stated["id"]): (acta, stated)
        for acta in actas.exclude(claim__state=Claim.State.WITHDRAWN).order_by("pk")
        for stated in acta.content["parcels"]
    }
    for acta, stated in sorted(last.values(), key=lambda pair: pair[0].pk):
        if (entry := entries.get(f"parcels.{stated['id']}")) is None:
            continue
        is_later = acta.received_at >= written_at.get(int(stated["id"]), acta.received_at)
        if is_later or (acta.claim_id == visit.claim.pk and stated["id"] not in appraised):
            older, newer = (entry, stated) if is_later else (stated, entry)
            entry |= {
                "expected_kg": newer.get("expected_kg", older.get("expected_kg")),
                "stages": older.get("stages", {}) | newer.get("stages", {}),
            }


def paths_of_last_acta(visit: Visit) -> set[str]:
    content = visit.last.content if visit.last else {}
    paths = {
        f"{name}.{item['id']}" for name in ("parcels", "installations") for item in content.get(name, ())
    }
    return paths | (content.keys() & {"findings"})


def stored_in_words(visit: Visit, part: Part) -> str:
    """What the office holds now for a parcel."""
    if visit.is_immediate or not isinstance(parcel := part.record, InsuredParcel):
        return ""
    words = []
    if (appraisal := visit.appraisals.get(parcel.pk)) and appraisal.expected_kg is not None:
        words.append(_("%(kg)s esperados") % {"kg": formats.kilos(appraisal.expected_kg)})
    for damage in visit.damages[parcel.pk]:
        size = measure_in_words(damage.measure) if damage.pct is None else formats.percent(damage.pct)
        wording = (
            _("por este siniestro, %(size)s")
            if damage.claim_id == visit.claim.pk
            else _("por otro siniestro, %(size)s")
        )
        words.append(wording % {"size": size})
    return _("Consta en la oficina: %(figures)s.") % {"figures": "; ".join(words)} if words else ""


def _figures(record: Model | None) -> Entry:
    if record is None:
        return {}
    values = {name: getattr(record, name) for name in figure_names(record)}
    defaults = type(record)()
    return {name: value for name, value in values.items() if value != getattr(defaults, name)}


def _parcel(visit: Visit, parcel: InsuredParcel, signed: Entry) -> Entry:
    if visit.is_immediate:
        return signed
    appraisal = visit.appraisals.get(parcel.pk)
    entry = {"remarks": signed.get("remarks")} | _figures(appraisal)
    as_signed = {damage["guarantee"]: damage for damage in signed.get("damages", ())}
    for guarantee, damage in visit.own_damages(parcel).items():
        entry[guarantee] = _figures(damage) | _method(damage, as_signed.get(guarantee, {}))
    return entry


def _method(damage: Damage, signed: Entry) -> Entry:
    """Kilos and trees come back from the acta, unless the office has since changed what they gave."""
    if damage.pct is not None:
        if (
            "final_kg" in signed
            and Fraction(signed["pct"]) == Fraction(damage.pct)
            and not damage.quality_pct
        ):
            return {"method": Method.FINAL, "final_kg": signed["final_kg"]}
        return {"method": Method.TYPED}
    measure = damage.measure or {}
    if (trees := signed.get("trees")) and tree_shares(trees).items() <= measure.items():
        sound = int(trees["sampled"]) - int(trees["dead"]) - int(trees.get("pruned", 0))
        return {"method": Method.TREES, "trees": trees | {"sound": sound}}
    return {"method": next(name for name in MEASURE_KINDS if name in measure)}

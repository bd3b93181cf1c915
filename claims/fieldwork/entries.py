"""From what the adjuster typed to entries in the case format, or to problems named by their path."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _

from claims.fieldwork import inputs
from claims.fieldwork.damage_inputs import Method
from claims.fieldwork.sections import Entry, Group, Section
from claims.fieldwork.visit import Part, Visit, insured_kg
from common import formats
from common.exact import ZERO, exact_text, rounded
from common.problems import Problem, Refused
from policies.models import InsuredParcel
from tariffs.rulebook.vocabulary import Guarantee

CROP_GUARANTEES = (Guarantee.PRODUCTION.value, Guarantee.PLANTATION.value)


def at(path: str, problems: Iterable[Problem]) -> list[Problem]:
    return [replace(problem, field=".".join(filter(None, (path, problem.field)))) for problem in problems]


def read_heading(visit: Visit, data: Mapping[str, Any], *, signed: bool) -> Entry:
    typed = {
        name: value for name, value in data.items() if name not in ("parcels", "installations", "findings")
    }
    heading = _read(inputs.visit_groups() + (inputs.signing_groups() if signed else []), typed)
    if problems := list(_not_before_loss(visit, heading, "inspected_on")):
        raise Refused(problems)
    return heading


def read_parts(visit: Visit, data: Mapping[str, Any]) -> dict[str, Entry]:
    entries, problems = {}, []
    for path, typed in typed_parts(data).items():
        try:
            if path not in visit.parts:
                raise Refused(_("No forma parte de esta visita: quítela del acta."))
            entries[path] = _read_part(visit, visit.parts[path], typed)
        except Refused as refusal:
            problems += at(path, refusal.problems)
    if problems:
        raise Refused(problems)
    return {path: entries[path] for path in visit.parts if path in entries}


def typed_parts(data: Mapping[str, Any]) -> dict[str, Any]:
    typed = {"findings": data["findings"]} if "findings" in data else {}
    for name in ("parcels", "installations"):
        if not isinstance(listed := data.get(name, {}), Mapping):
            raise unreadable()
        typed |= {f"{name}.{key}": value for key, value in listed.items()}
    return typed


def unreadable() -> Refused:
    return Refused(_("Los datos del acta no se pueden leer. Abra de nuevo la visita."))


def _read(groups: list[Group], typed: Any) -> Entry:
    if not isinstance(typed, Mapping) or not all(isinstance(value, str | bool) for value in typed.values()):
        raise unreadable()
    known = {name for group in groups for name in group.inputs}
    # A flag is the only value that is not text.
    section = Section(groups, {name: str(value) for name, value in typed.items()})
    unknown = [
        Problem(_("Este dato no corresponde aquí."), field=name) for name in typed if name not in known
    ]
    if problems := section.problems() + unknown:
        raise Refused(problems)
    return section.entry()


def _read_part(visit: Visit, part: Part, typed: Any) -> Entry:
    entry = _read(visit.accepted_groups(part), typed)
    if part.form == "findings":
        premiums = {name: value for name, value in entry.items() if name.startswith("premium_")}
        found = _together(premiums, "premium_paid", "premium_due")
    elif part.form == "installation":
        has_cover = Fraction(entry.get("cover_cost", 0))
        found = (
            _together(entry, "cover_cost", "cover_age_months", "cover_life_months") if has_cover else iter(())
        )
    elif visit.is_immediate:
        found = _immediate_problems(visit, entry)
    else:
        found = _appraisal_problems(visit, part.record, entry)
    if problems := list(found):
        raise Refused(problems)
    for guarantee in CROP_GUARANTEES:
        if guarantee in entry:
            _complete(visit, part.record, entry, guarantee)
    return entry


def _together(entry: Entry, *names: str) -> Iterator[Problem]:
    if entry:
        message = _("Indique también este dato, o deje en blanco los que van con él.")
        yield from (Problem(message, field=name) for name in names if name not in entry)


def _not_before_loss(visit: Visit, entry: Entry, name: str) -> Iterator[Problem]:
    if name in entry and entry[name] < (loss := visit.claim.occurred_on.isoformat()):
        message = _("No puede ser anterior al siniestro, del %(day)s.") % {"day": formats.day(loss)}
        yield Problem(message, field=name)


def _immediate_problems(visit: Visit, entry: Entry) -> Iterator[Problem]:
    if Fraction(entry.get("estimated_pct", 0)) > Fraction(entry.get("max_loss_pct", 100)):
        yield Problem(_("No puede ser menor que el daño estimado."), field="max_loss_pct")
    yield from _not_before_loss(visit, entry, "expected_harvest_on")


def _appraisal_problems(visit: Visit, parcel: InsuredParcel, entry: Entry) -> Iterator[Problem]:
    yield from at("work", _together(entry.get("work", {}), "kind", "due_on"))
    damages = {guarantee: entry[guarantee] for guarantee in CROP_GUARANTEES if guarantee in entry}
    if parcel.pk in visit.notified and not damages:
        guarantee = Guarantee.PRODUCTION if parcel.seedlings is None else Guarantee.PLANTATION
        message = _("Tase el daño, aunque sea del 0 por ciento, o quite la parcela del acta.")
        yield Problem(message, field=f"{guarantee}.method")
    for name, damage in damages.items():
        yield from at(name, _damage_problems(visit, parcel, damage))


def _damage_problems(visit: Visit, parcel: InsuredParcel, damage: Entry) -> Iterator[Problem]:
    pruning = damage.get("pruning", {})
    yield from at("pruning", _together(pruning, "date", "quantity_pct"))
    yield from at("pruning", _not_before_loss(visit, pruning, "date"))
    if Fraction(damage.get("quality_pct", 0)) > Fraction(damage.get("pct", 0)):
        yield Problem(_("No puede superar el porcentaje de daño."), field="quality_pct")
    if Fraction(damage.get("affected_area_ha", 0)) > Fraction(parcel.area_ha):
        message = _("No puede superar la de la parcela, %(area)s.") % {
            "area": formats.hectares(parcel.area_ha)
        }
        yield Problem(message, field="affected_area_ha")
    counts = {
        Method.FRUIT: damage.get("measure", {}).get("groups", {}),
        Method.TREES: damage.get("trees", {}),
    }
    if damage["method"] in counts and not any(map(int, counts[damage["method"]].values())):
        yield Problem(_("El conteo está vacío."), field="method")


def _complete(visit: Visit, parcel: InsuredParcel, entry: Entry, guarantee: str) -> None:
    """The case format takes percentages where the field gives kilos or trees."""
    damage = entry[guarantee]
    method = damage.pop("method")
    if method == Method.FINAL:
        damage["pct"] = exact_text(Fraction(rounded(_lost_pct(visit, parcel, entry), 6)))
    elif method == Method.TREES:
        counts = damage["trees"]
        sampled = sum(map(int, counts.values()))
        damage["trees"] = {"sampled": str(sampled), "dead": counts.get("dead", "0")}
        if "pruned" in counts:
            damage["trees"]["pruned"] = counts["pruned"]
        damage["measure"] = damage.get("measure", {}) | tree_shares(damage["trees"])


def tree_shares(trees: Entry) -> Entry:
    shares = {
        name: Fraction(100 * int(trees.get(name, 0)), int(trees["sampled"])) for name in ("dead", "pruned")
    }
    return {f"{name}_pct": exact_text(Fraction(rounded(share, 12))) for name, share in shares.items()}


def _lost_pct(visit: Visit, parcel: InsuredParcel, entry: Entry) -> Fraction:
    """What is missing from the expected crop, less the quantity that the season's other losses took."""
    expected = Fraction(entry.get("expected_kg") or insured_kg(parcel) or 0)
    final = Fraction(entry["production"]["final_kg"])
    others = [
        damage
        for damage in visit.damages[parcel.pk]
        if damage.claim_id != visit.claim.pk and damage.guarantee == Guarantee.PRODUCTION
    ]
    left = expected * (
        1 - sum((Fraction(row.pct - row.quality_pct) for row in others if row.pct), ZERO) / 100
    )
    if final > expected:
        message = _("No puede superar la producción esperada, %(kg)s.") % {"kg": formats.kilos(expected)}
    elif any(damage.measure for damage in others):
        message = _("Otro siniestro de la parcela se tasó por conteo: cuente este, o escriba su porcentaje.")
    elif final > left:
        message = _("No puede superar los %(kg)s que dejaron los otros siniestros.") % {
            "kg": formats.kilos(left)
        }
    else:
        return 100 * (left - final) / expected if expected else ZERO
    raise Refused(Problem(message, field="production.final_kg"))

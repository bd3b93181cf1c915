"""Storing an appraisal's figures, with the engine as their judge."""

from django.contrib.auth.models import User

from claims.cases.stored import case_of
from claims.engine import read_case
from claims.engine.answer import ParcelReport
from claims.engine.assessment import assess
from claims.engine.situations import declaration_situation, parcel_situation
from claims.fieldwork.appraisals import Appraised, Changes, changing_appraisals
from claims.fieldwork.entries import CROP_GUARANTEES
from claims.fieldwork.policy_facts import fill_policy
from claims.fieldwork.sections import Entry
from claims.fieldwork.visit import Part, Visit
from claims.models import Appraisal, Damage, Findings, InstallationDamage
from claims.models.appraisals import figure_names
from common.problems import Problem, Refused
from policies.models import InsuredParcel


def apply_entries(
    visit: Visit, entries: dict[str, Entry], by: User, *, policy_prevails: bool = False
) -> dict[str, ParcelReport]:
    """Gives the engine's report on each parcel, by its path. The caller holds the claim's lock."""
    if visit.is_immediate and not any("policy" in entry for entry in entries.values()):
        return {}
    with changing_appraisals(visit.declaration.pk, by=by, in_acta=True) as changes:
        for path, entry in entries.items():
            part = visit.parts[path]
            if "policy" in entry:
                _fill(part, entry["policy"], by, yields=policy_prevails)
            if visit.is_immediate:
                continue
            if part.form == "findings":
                changes.save(_stated(visit.findings or Findings(declaration=visit.declaration), entry))
            elif part.form == "installation":
                new = InstallationDamage(claim=visit.claim, installation=part.record)
                changes.save(_stated(visit.installation_damages.get(part.record.pk, new), entry))
            else:
                _store_parcel(visit, part.record, entry, changes)
        return {} if visit.is_immediate else _reports(visit, entries)


def _fill(part: Part, stated: Entry, by: User, *, yields: bool) -> None:
    try:
        fill_policy(part.record, stated, by=by, yields=yields)
    except Refused as refusal:
        raise Refused(
            Problem(it.message, field=f"{part.path}.policy.{it.field if it.field in stated else min(stated)}")
            for it in refusal.problems
        ) from None


def _stated(record: Appraised, entry: Entry) -> Appraised:
    """What was left blank goes back to its default: an acta states all of a record."""
    for name in figure_names(record):
        field = record._meta.get_field(name)
        setattr(record, name, field.to_python(entry.get(name, field.get_default())))  # type: ignore[union-attr]
    return record


def _store_parcel(visit: Visit, parcel: InsuredParcel, entry: Entry, changes: Changes) -> None:
    changes.save(_stated(visit.appraisals.get(parcel.pk) or Appraisal(parcel=parcel), entry))
    stored = visit.own_damages(parcel)
    for guarantee in CROP_GUARANTEES:
        damage = stored.get(guarantee) or Damage(claim=visit.claim, parcel=parcel)
        if guarantee in entry:
            changes.save(_stated(damage, entry[guarantee] | {"guarantee": guarantee}))
        elif damage.pk:
            changes.delete(damage)


def _reports(visit: Visit, entries: dict[str, Entry]) -> dict[str, ParcelReport]:
    case = read_case(case_of(visit.declaration))
    situation = declaration_situation(visit.book, case)
    reports, problems = {}, []
    for parcel in case.parcels:
        if (path := f"parcels.{parcel.id}") in entries:
            try:
                reports[path] = assess(case, parcel, parcel_situation(situation, parcel)).report()
            except Refused as refusal:
                field = _likely_field(path, entries[path])
                problems += [Problem(_sentence(item.message), field=field) for item in refusal.problems]
    if problems:
        raise Refused(problems)
    return reports


def _sentence(words: str) -> str:
    return f"{words[:1].upper()}{words[1:].rstrip('.')}."


def _likely_field(path: str, entry: Entry) -> str:
    """The engine faults a parcel as a whole; with a single damage, that is the one to correct."""
    guarantees = [guarantee for guarantee in CROP_GUARANTEES if guarantee in entry]
    if len(guarantees) != 1:
        return path
    name = next((name for name in ("final_kg", "pct") if name in entry[guarantees[0]]), "method")
    return f"{path}.{guarantees[0]}.{name}"

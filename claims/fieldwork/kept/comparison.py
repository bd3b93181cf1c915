"""All that a kept acta says, beside what is stored now. It must read even an acta that is nonsense."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from claims.fieldwork import chains, inputs, policy_facts
from claims.fieldwork.conflicts import changes_since
from claims.fieldwork.entries import typed_parts
from claims.fieldwork.kept.sent import legible, notes_of
from claims.fieldwork.sections import Group, Section
from claims.fieldwork.starting_values import starting_entries, stored_in_words
from claims.fieldwork.visit import Kind, Part, Visit
from claims.models import KeptActa
from common import formats
from common.fingerprints import digest_of
from common.problems import Refused
from policies.models import InsuredParcel
from tariffs.rulebook.vocabulary import Guarantee


@dataclass(frozen=True)
class Row:
    name: str
    label: str
    signed: str
    stored: str = ""
    differs: bool = False


@dataclass
class ComparedPart:
    path: str
    title: str
    rows: list[Row]
    shown: list[str]
    """The percentages that the signer saw."""
    stored: str = ""
    """The parcel's whole season, in words."""
    has_changed: bool = False
    """Since the adjuster opened the visit."""


@dataclass
class Comparison:
    kind: str = ""
    heading: list[Row] = field(default_factory=list)
    parts: list[ComparedPart] = field(default_factory=list)
    claim_has_changed: bool = False

    def placed(self, problem: Mapping[str, str]) -> str:
        """A stored problem, after the names of its part and its input."""
        name, place = problem["field"], []
        rows = self.heading
        for part in self.parts:
            if f"{name}.".startswith(f"{part.path}."):
                name, place, rows = name.removeprefix(f"{part.path}."), [part.title], part.rows
        place += [row.label for row in rows if row.name == name]
        return ": ".join([*place, problem["message"]])


def comparison_of(kept: KeptActa) -> Comparison:
    acta, notes, visit = legible(kept.text), notes_of(kept), _visit(kept)
    data, parts, changed = acta["data"], {}, set()
    with suppress(Refused):
        parts = typed_parts(data)
        if visit:
            earlier = chains.predecessors(kept.claim, kept.author, notes.after)
            seen = chains.caught_up(visit, acta["seen"], earlier)
            changed = {problem.field for problem in changes_since(visit, seen, data)}
    heading = {
        name: data[name] for name in data if name not in ("kind", "parcels", "installations", "findings")
    }
    comparison = Comparison(
        kind=str(visit.kind.label) if visit else "",
        heading=_rows(inputs.visit_groups() + inputs.signing_groups(), heading, {}),
        claim_has_changed="" in changed,
    )
    entries = starting_entries(visit, carried=False) if visit else {}
    for path, typed in parts.items():
        shown = [
            f"{dict(Guarantee.choices()).get(name, name)}: {formats.percent(pct)}"
            for name, pct in notes.shown.get(path, {}).items()
        ]
        if visit and (part := visit.parts.get(path)):
            groups = visit.accepted_groups(part)
            entry = entries[path] | {"policy": _policy_facts(part, typed)}
            rows = _rows(groups, typed, Section(groups).as_typed(entry))
            compared = ComparedPart(
                path, part.title, rows, shown, stored_in_words(visit, part), path in changed
            )
        else:
            compared = ComparedPart(path, path, _rows([], typed, {}), shown)
        comparison.parts.append(compared)
    return comparison


def stored_digest(kept: KeptActa) -> str:
    """It changes with anything that applying the acta could overwrite."""
    visit = _visit(kept)
    return digest_of([visit and visit.seen, kept.claim.state, kept.claim.adjuster_id])[:20]


def _visit(kept: KeptActa) -> Visit | None:
    with suppress(Refused):
        if (kind := legible(kept.text)["data"].get("kind")) in Kind.values:
            return Visit(kept.claim, Kind(kind))
    return None


def _policy_facts(part: Part, typed: Any) -> dict[str, str]:
    """What the policy now holds, of those that the acta states."""
    if not isinstance(part.record, InsuredParcel) or not isinstance(typed, Mapping):
        return {}
    stated = (name for name in policy_facts.NAMES if typed.get(f"policy.{name}"))
    return {name: policy_facts.stored_fact(part.record, name) for name in stated}


def _rows(groups: list[Group], typed: Any, stored: Mapping[str, Any]) -> list[Row]:
    typed = typed if isinstance(typed, Mapping) else {"": typed}
    fields, rows = Section(groups).fields, []
    for name in dict.fromkeys([*fields, *typed]):
        known = fields.get(name)
        signed, now = _words(known, typed.get(name)), _words(known, stored.get(name))
        if signed or now:
            label = str(known.label) if known else name
            if name.startswith("plantation."):
                label = f"{Guarantee.PLANTATION.label}: {label}"
            rows.append(Row(name, label, signed, now, _meaning(known, signed) != _meaning(known, now)))
    return rows


def _words(known: forms.Field | None, value: Any) -> str:
    if value is None or value is False or value == "":
        return ""
    choices = {str(code): words for code, words in getattr(known, "choices", ())}
    return _("Sí") if value is True else str(choices.get(str(value), value))


def _meaning(known: forms.Field | None, words: str) -> object:
    """So that 40000 and 40.000 are alike."""
    with suppress(forms.ValidationError):
        if isinstance(known, forms.IntegerField | forms.DateField):
            return known.to_python(words)
    return words

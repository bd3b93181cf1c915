"""A visit, described so that a program can fill in its acta."""

from typing import Any

from django import forms
from rest_framework import serializers

from claims.api.notation import INPUT_TYPES, input_type, stored_values
from claims.fieldwork.sections import Group
from claims.fieldwork.starting_values import starting_entries
from claims.fieldwork.visit import Kind, Visit, open_kinds
from policies.models import InsuredParcel


class VisitInputSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="A dot nests: `production.pct`.")
    title = serializers.CharField()
    type = serializers.ChoiceField(INPUT_TYPES)
    is_required = serializers.BooleanField()
    choices = serializers.DictField(child=serializers.CharField(), help_text="Each code's words.")
    when = serializers.CharField(
        allow_blank=True, help_text="If any, the input that must hold one of `equals` for this one to count."
    )
    equals = serializers.ListField(child=serializers.CharField())


class VisitPartSerializer(serializers.Serializer):
    path = serializers.CharField(help_text="`parcels.1`, `installations.1-2` or `findings`.")
    title = serializers.CharField()
    form = serializers.CharField(help_text="Its key in `forms`.")
    is_notified = serializers.BooleanField()
    minimum_sample = serializers.CharField(allow_blank=True)
    needed = serializers.ListField(
        child=serializers.CharField(), help_text="Inputs whose blank would become a doubt."
    )
    values = serializers.DictField(help_text="What is stored now. An acta replaces all of a part's values.")


class VisitSerializer(serializers.Serializer):
    claim = serializers.IntegerField()
    kind = serializers.ChoiceField(Kind.choices)
    is_open = serializers.BooleanField(help_text="Whether the claim's state admits this acta.")
    seen = serializers.DictField(child=serializers.CharField())
    parts = VisitPartSerializer(many=True)
    forms = serializers.DictField(child=VisitInputSerializer(many=True))


def visit_described(visit: Visit) -> dict[str, Any]:
    entries, parts = starting_entries(visit), []
    for path, part in visit.parts.items():
        is_parcel = isinstance(part.record, InsuredParcel)
        parts.append(
            {
                "path": path,
                "title": part.title,
                "form": part.form,
                "is_notified": is_parcel and part.record.pk in visit.notified,
                "minimum_sample": visit.sample_for(part.record, entries[path]) if is_parcel else "",
                "needed": visit.needed(part),
                "values": stored_values(visit.forms[part.form], entries[path]),
            }
        )
    return {
        "claim": visit.claim.pk,
        "kind": visit.kind,
        "is_open": visit.kind in open_kinds(visit.claim),
        "seen": visit.seen,
        "parts": parts,
        "forms": {
            form: [_input(group, name, field) for group in groups for name, field in group.inputs.items()]
            for form, groups in visit.forms.items()
        },
    }


def _input(group: Group, name: str, field: forms.Field) -> dict[str, Any]:
    return {
        "name": name,
        "title": field.label,
        "type": input_type(field),
        "is_required": field.required,
        "choices": {code: words for code, words in getattr(field, "choices", ()) if code},
        "when": group.when,
        "equals": group.equals,
    }

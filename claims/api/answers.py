"""The shape of the engine's answer, for the schema. Settlements and simulations share it."""

from rest_framework import serializers

from common.api.serializers import ExactField
from tariffs.rulebook.vocabulary import Basis, Group, Guarantee, Risk


def _exact(**options: bool) -> serializers.CharField:
    return serializers.CharField(help_text="An exact number, as `22.5` or `100/3`.", **options)


class AnswerStepSerializer(serializers.Serializer):
    rule = serializers.CharField()
    clause = serializers.CharField(allow_blank=True)
    basis = serializers.ChoiceField([basis.value for basis in Basis])
    inputs = serializers.DictField()
    result = _exact(allow_null=True)
    text = serializers.CharField(help_text="The step in words.")


class AnswerLineSerializer(serializers.Serializer):
    guarantee = serializers.ChoiceField(Guarantee.choices())
    unit = serializers.CharField()
    group = serializers.ChoiceField(Group.choices())
    net = ExactField()
    steps = AnswerStepSerializer(many=True)
    farm = serializers.DictField(allow_null=True, help_text="The sums of a line settled by farm.")


class AnswerDamageSerializer(serializers.Serializer):
    risk = serializers.ChoiceField(Risk.choices())
    date = serializers.DateField()
    guarantee = serializers.ChoiceField(Guarantee.choices())
    pct = _exact()
    affected_area_ha = _exact(allow_null=True)
    covered = serializers.BooleanField()
    steps = AnswerStepSerializer(many=True)


class AnswerParcelSerializer(serializers.Serializer):
    id = serializers.CharField()
    insured = _exact()
    expected = _exact()
    final = _exact()
    damages = AnswerDamageSerializer(many=True)
    steps = AnswerStepSerializer(many=True)


class AnswerAssumptionSerializer(serializers.Serializer):
    table = serializers.CharField()
    row = serializers.IntegerField()
    clause = serializers.CharField(allow_blank=True)
    basis = serializers.ChoiceField([basis.value for basis in Basis])
    note = serializers.CharField(allow_blank=True)


class AnswerSerializer(serializers.Serializer):
    lines = AnswerLineSerializer(many=True)
    unpaid_lines = AnswerLineSerializer(many=True, help_text="Those that pay nothing; their steps say why.")
    parcels = AnswerParcelSerializer(many=True)
    assumptions = AnswerAssumptionSerializer(many=True)

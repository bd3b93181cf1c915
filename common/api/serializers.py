"""Serializers and fields that refuse what the stock ones would drop, round or guess."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from common.fields import CentsField
from common.parsing.dates import YEARS

_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


class ExactField(serializers.DecimalField):
    """Written as a string; read from a string or a JSON number. By default, euros."""

    default_error_messages = {"invalid": _("Escriba un número con punto decimal y sin miles, como 1234.50.")}

    def __init__(self, max_digits: int | None = 15, decimal_places: int | None = 2, **options: Any) -> None:
        super().__init__(max_digits, decimal_places, **options)

    def to_internal_value(self, data: Any) -> Decimal:
        if isinstance(data, str) and not _PLAIN_NUMBER.fullmatch(data):
            self.fail("invalid")
        return super().to_internal_value(data)


class WholeField(serializers.IntegerField):
    """The stock field reads "40.000" as 40."""

    default_error_messages = {"invalid": _("Escriba un número entero, sin comillas ni decimales.")}

    def to_internal_value(self, data: Any) -> int:
        if type(data) is not int:
            self.fail("invalid")
        return data


class FlagField(serializers.BooleanField):
    default_error_messages = {"invalid": _("Escriba true o false, sin comillas.")}

    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            self.fail("invalid")
        return data


class DayField(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        if day.year not in YEARS:
            raise serializers.ValidationError(
                gettext("Revise el año: se escribe con cuatro cifras, como 2025.")
            )
        return day


class IdField(serializers.PrimaryKeyRelatedField):
    """The stock field would take 1.5 for record 1."""

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(WholeField().to_internal_value(data))


class Serializer(serializers.Serializer):
    def to_internal_value(self, data: Any) -> Any:
        errors = self._unexpected(data) if isinstance(data, Mapping) else {}
        try:
            values = super().to_internal_value(data)
        except serializers.ValidationError as invalid:
            errors |= invalid.detail
        if errors:
            raise serializers.ValidationError(errors)
        return values

    def _unexpected(self, data: Mapping[str, Any]) -> dict[str, list[str]]:
        writable = [name for name, field in self.fields.items() if not field.read_only]
        unknown = gettext("Campo desconocido. Se admiten: %(names)s.") % {"names": ", ".join(writable) or "—"}
        read_only = gettext("Este campo no se puede escribir aquí. Quítelo.")
        return {
            name: [read_only if name in self.fields else unknown] for name in data if name not in writable
        }


class ReasonSerializer(Serializer):
    reason = serializers.CharField()


class ModelSerializer(Serializer, serializers.ModelSerializer):
    serializer_related_field = IdField
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        CentsField: ExactField,
        models.DecimalField: ExactField,
        models.BooleanField: FlagField,
        models.DateField: DayField,
        models.BigAutoField: WholeField,
        models.IntegerField: WholeField,
        models.SmallIntegerField: WholeField,
        models.PositiveIntegerField: WholeField,
        models.PositiveSmallIntegerField: WholeField,
    }

    def get_fields(self) -> dict[str, serializers.Field]:
        """The stock class forgets that a read-only choice may be blank, and the schema would deny it."""
        fields = super().get_fields()
        for stored in self.Meta.model._meta.concrete_fields:
            if stored.blank and stored.empty_strings_allowed and stored.choices and stored.name in fields:
                fields[stored.name].allow_blank = True
        return fields


class CleanedSerializer(ModelSerializer):
    """For a record whose rules are all in its model."""

    def create(self, values: dict[str, Any]) -> models.Model:
        return self.update(self.Meta.model(), values)

    def update(self, record: models.Model, values: dict[str, Any]) -> models.Model:
        for name, value in values.items():
            setattr(record, name, value)
        record.full_clean()
        record.save()
        return record

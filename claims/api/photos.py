from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from claims.fieldwork.photo_checks import checked_photos
from claims.fieldwork.shots import MOST_METRES
from common.api.serializers import ExactField, Serializer


def _degrees(most: int) -> ExactField:
    return ExactField(None, None, min_value=-most, max_value=most, required=False, allow_null=True)


class ShotSerializer(Serializer):
    taken_at = serializers.DateTimeField(required=False, allow_null=True)
    latitude = _degrees(90)
    longitude = _degrees(180)
    accuracy = ExactField(
        None, None, min_value=0, max_value=MOST_METRES, required=False, allow_null=True, help_text="Metres."
    )

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if (values.get("latitude") is None) != (values.get("longitude") is None):
            raise serializers.ValidationError(_("Indique la latitud y la longitud, o ninguna de las dos."))
        return values


class PhotoSerializer(ShotSerializer):
    id = serializers.IntegerField()
    parcel = serializers.IntegerField(source="parcel.number", allow_null=True, help_text="Its number.")


class PhotoWarningSerializer(serializers.Serializer):
    photo = serializers.IntegerField()
    text = serializers.CharField()


@extend_schema_field(PhotoWarningSerializer(many=True))
class PhotoWarningsField(serializers.Field):
    def __init__(self) -> None:
        help_text = "Photos taken far from their parcel, or at an implausible time."
        super().__init__(source="photos", read_only=True, help_text=help_text)

    def to_representation(self, photos: Any) -> list[dict[str, Any]]:
        return [
            {"photo": photo.pk, "text": remark.text}
            for photo, remarks in checked_photos(photos.all())
            for remark in remarks
            if remark.is_warning
        ]

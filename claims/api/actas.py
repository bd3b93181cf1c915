"""Reading the request that files an acta."""

import json
from collections import defaultdict
from io import BytesIO
from typing import Any

from django.core.files import File
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from claims.api.notation import parts_as_typed
from claims.api.photos import ShotSerializer
from claims.fieldwork.notes import exact_pct
from claims.fieldwork.sections import Entry
from claims.fieldwork.visit import Visit
from claims.models import Inspection
from common.api.exact_json import ExactParser
from common.api.serializers import DayField, FlagField, Serializer, WholeField

_HEADING = ("kind", "inspected_on", "remarks", "outcome", "reasons", "signer_name")


def _parts(keys: str) -> serializers.DictField:
    help_text = f"By {keys}, the values of the inputs that the visit lists."
    return serializers.DictField(child=serializers.DictField(), required=False, help_text=help_text)


class ActaSerializer(Serializer):
    claim = WholeField(min_value=1)
    submission = serializers.UUIDField(help_text="Chosen by the client: sent twice, an acta is stored once.")
    seen = serializers.DictField(child=serializers.CharField(), help_text="The visit's, unchanged.")
    kind = serializers.ChoiceField(Inspection.Kind.choices)
    inspected_on = DayField()
    remarks = serializers.CharField(required=False, allow_blank=True)
    outcome = serializers.ChoiceField(Inspection.Outcome.choices)
    reasons = serializers.CharField(required=False, allow_blank=True, help_text="With `disagreed`.")
    signer_name = serializers.CharField(required=False, allow_blank=True, help_text="Except with `refused`.")
    parcels = _parts("parcel number")
    installations = _parts("parcel and installation number, as `1-2`")
    findings = serializers.DictField(required=False)
    photo_parcels = serializers.ListField(
        child=WholeField(), default=list, help_text="The parcel number of each photo, in their order."
    )
    photo_details = ShotSerializer(
        many=True, required=False, help_text="The time and place of each photo, in their order."
    )
    shown = serializers.DictField(
        child=serializers.DictField(),
        required=False,
        help_text="By path and guarantee, the percentages that the signer saw.",
    )
    after = serializers.ListField(
        child=serializers.UUIDField(), required=False, help_text="One's earlier actas that it must follow."
    )
    replaces = serializers.UUIDField(required=False, help_text="A kept acta that it supersedes.")
    signed_at = serializers.DateTimeField(required=False)
    keep_if_refused = FlagField(default=False, help_text="Leave it for the office, if it cannot be applied.")

    def validate_shown(self, shown: dict[str, Any]) -> dict[str, Any]:
        try:
            return {path: {name: exact_pct(pcts[name]) for name in pcts} for path, pcts in shown.items()}
        except ValueError:
            raise serializers.ValidationError(
                _("Escriba cada porcentaje como 22.5, o como «100/3».")
            ) from None


@extend_schema_field(ActaSerializer)
class ActaField(serializers.Field):
    """JSON, as text or as a file. It is judged apart, so that its problems are named as the service's are."""

    def to_internal_value(self, data: File | str) -> Any:
        return ExactParser().parse(data if isinstance(data, File) else BytesIO(data.encode()))


class FilingSerializer(Serializer):
    acta = ActaField()
    signature = serializers.FileField(
        required=False, help_text="JPEG, PNG, WebP or HEIC. None with `refused`."
    )
    photos = serializers.ListField(child=serializers.FileField(), default=list)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        reader = ActaSerializer(data=values["acta"])
        reader.is_valid(raise_exception=True)
        acta = reader.validated_data
        if len(acta["photo_parcels"]) != len(values["photos"]):
            message = _("Indique un número de parcela por cada foto, en el mismo orden.")
            raise serializers.ValidationError({"photo_parcels": message})
        if "photo_details" in acta and len(acta["photo_details"]) != len(values["photos"]):
            message = _("Indique los datos de cada foto, aunque estén vacíos, en el mismo orden.")
            raise serializers.ValidationError({"photo_details": message})
        photos = list(zip(map(str, acta["photo_parcels"]), values["photos"], strict=True))
        return values | {"acta": acta, "photos": photos}


def acta_as_typed(visit: Visit, acta: dict[str, Any]) -> Entry:
    return {name: str(acta[name]) for name in _HEADING if name in acta} | parts_as_typed(visit, acta)


def acta_text(acta: dict[str, Any], typed: Entry | None) -> str:
    """As a phone would send it. With no `typed` it has no parts, so it can be kept but never applied."""
    shots = defaultdict(list)
    for number, shot in zip(acta["photo_parcels"], acta.get("photo_details", ()), strict=False):
        shots[f"parcels.{number}"].append(shot)
    notes = {name: acta[name] for name in ("seen", "shown", "after", "replaces", "signed_at") if name in acta}
    heading = {name: str(acta[name]) for name in _HEADING if name in acta}
    sent = {name: acta[name] for name in ("parcels", "installations", "findings") if name in acta}
    return json.dumps(
        notes | {"data": typed or heading, "photos": shots, "sent": sent}, default=str, ensure_ascii=False
    )

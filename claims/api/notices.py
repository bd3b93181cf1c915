"""A claim as the API shows it, and the bodies of its moves."""

from collections.abc import Collection
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from rest_framework import serializers

from claims.models import Claim
from claims.notices.visits import is_overdue
from common.api.serializers import DayField, FlagField, ModelSerializer, Serializer, WholeField
from common.problems import Problem, Refused
from policies.models import Declaration, InsuredParcel

NOTICE_FACTS = ("risk", "occurred_on", "notified_on", "expected_harvest_on", "quantity_lost", "remarks")


class ParcelNumbersField(serializers.ListField):
    child = WholeField(min_value=1)

    def to_representation(self, parcels: Any) -> list[int]:
        return sorted(parcel.number for parcel in parcels.all())


class ClaimSerializer(ModelSerializer):
    reference = serializers.CharField(read_only=True)
    policy = serializers.CharField(source="declaration.number", read_only=True)
    holder_name = serializers.CharField(source="declaration.holder.name", read_only=True)
    parcels = ParcelNumbersField(help_text="The notified parcels, by their numbers in the declaration.")
    adjuster = serializers.CharField(source="adjuster.username", read_only=True, allow_null=True)
    is_overdue = serializers.SerializerMethodField()

    class Meta:
        model = Claim
        read_only_fields = [
            *("declaration", "state", "inspection_due_on", "exemption"),
            *("visit_at", "visit_announced_at", "contestable_until"),
        ]
        fields = [
            *("id", "reference", "policy", "holder_name", *NOTICE_FACTS, "parcels"),
            *("adjuster", "is_overdue", *read_only_fields),
        ]
        # The services judge repeats, and add a second notice to the claim of the first.
        validators: list[Any] = []

    def get_is_overdue(self, claim: Claim) -> bool:
        return is_overdue(claim)

    def get_uniqueness_extra_kwargs(self, names: Any, declared: Any, extra_kwargs: Any) -> Any:
        # Left alone, the unique constraint would add `state` to a notice as a hidden field.
        return extra_kwargs, {}


class NoticeSerializer(ClaimSerializer):
    notified_on = DayField()

    class Meta(ClaimSerializer.Meta):
        fields = ["declaration", *NOTICE_FACTS, "parcels"]
        read_only_fields = []


def parcels_numbered(declaration: Declaration, numbers: Collection[int]) -> list[InsuredParcel]:
    parcels = {parcel.number: parcel for parcel in declaration.parcels.all()}
    if unknown := sorted(set(numbers) - parcels.keys()):
        message = _("La póliza no tiene parcelas con estos números: %(numbers)s.")
        raise Refused(Problem(message % {"numbers": ", ".join(map(str, unknown))}, field="parcels"))
    return [parcels[number] for number in sorted(set(numbers))]


class AssignmentSerializer(Serializer):
    adjuster = serializers.CharField(max_length=150, help_text="A username from `adjusters/`.")

    def validate_adjuster(self, username: str) -> User:
        if user := User.objects.filter(username=username).first():
            return user
        raise Refused(Problem(_("Elija un usuario activo que pueda peritar."), field="adjuster"))


class MomentField(serializers.DateTimeField):
    """The stock field would take a bare day for its midnight."""

    def to_internal_value(self, value: Any) -> Any:
        if not isinstance(value, str) or ":" not in value:
            self.fail("invalid", format="2025-07-31T09:30:00+02:00")
        moment = super().to_internal_value(value)
        DayField().to_internal_value(moment.date())
        return moment


class AnnouncementSerializer(Serializer):
    visit_at = MomentField(help_text="With no offset, it is in the office's time zone.")
    grower_agreed = FlagField(default=False, help_text="The grower accepts a shorter notice.")


class ClaimReasonSerializer(Serializer):
    reason = serializers.CharField(max_length=500)


class TimelineEntrySerializer(Serializer):
    at = serializers.DateTimeField()
    who = serializers.CharField(allow_blank=True)
    what = serializers.CharField()
    detail = serializers.CharField(allow_blank=True)

from django.utils.translation import gettext_lazy as _

from claims.forms.inputs import SettleableForm
from claims.models import Claim
from common.admin.forms import when_repeated


class ClaimForm(SettleableForm):
    past_dates = ("occurred_on", "notified_on")

    class Meta:
        model = Claim
        fields = ["declaration", "risk", "occurred_on", "notified_on"]
        error_messages = when_repeated(_("Ya existe un siniestro de este riesgo y fecha en la póliza."))

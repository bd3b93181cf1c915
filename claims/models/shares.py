from django.db import models

from claims.models.settlements import Settlement
from common.fields import CentsField
from tariffs.rulebook.vocabulary import Risk

MILLION = 10**6


class LossShare(models.Model):
    """What one loss, in one comarca, accounts for in a settlement. The shares add up to its net."""

    settlement = models.ForeignKey(Settlement, models.CASCADE, related_name="shares")
    risk = models.CharField(max_length=20, choices=Risk.choices)
    occurred_on = models.DateField()
    place = models.CharField(max_length=5)
    """`province:comarca`, as a farm's line names its unit."""
    net = CentsField()
    parcels = models.PositiveIntegerField()
    """Those whose production was appraised for this loss."""
    damage_millionths = models.BigIntegerField()
    """The sum of their percentages, in whole millionths of a point so that SQLite adds it exactly."""

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.get_risk_display()} · {self.occurred_on} · {self.place}"

"""Documents numbered 1, 2, 3… with no gap, by the database's own guarantee."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from common.models import Series


class Numbered(models.Model):
    """Each number points at the one before it, so none can be skipped or removed from the middle."""

    number = models.PositiveIntegerField(_("número"), null=True, blank=True, unique=True, editable=False)
    follows = models.OneToOneField(
        "self", models.PROTECT, to_field="number", null=True, blank=True, editable=False, related_name="+"
    )

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=models.Q(number=None, follows=None)
                | models.Q(number__isnull=False, number=1, follows=None)
                | models.Q(number__isnull=False, follows__isnull=False, follows=models.F("number") - 1),
                name="%(class)s_numbers_have_no_gaps",
            )
        ]

    def take_number(self) -> None:
        """Call it in the transaction that saves the record: others wait for their number until it ends."""
        Series.objects.get_or_create(name=self._meta.label_lower)
        Series.objects.select_for_update().get(name=self._meta.label_lower)
        last = type(self)._base_manager.aggregate(last=models.Max("number"))["last"]
        self.number, self.follows_id = (last or 0) + 1, last

from typing import ClassVar

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.fields import CentsField
from common.numbering import Numbered


class BankBatch(Numbered):
    """Orders sent to the bank together, in one file."""

    reference_prefix: ClassVar[str]

    total = CentsField(_("importe"))
    made_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("generada por")
    )
    made_at = models.DateTimeField(_("generada"), auto_now_add=True)

    class Meta(Numbered.Meta):
        abstract = True
        ordering = ["-id"]
        default_permissions = ["view", "add"]

    def __str__(self) -> str:
        return gettext("Remesa %(reference)s") % {"reference": self.reference}

    @property
    def reference(self) -> str:
        return f"{self.reference_prefix}-{self.number:06}"

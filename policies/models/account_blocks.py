from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _


class AccountBlock(models.Model):
    """A bank's word that an account is wrong, closed or blocked. No batch uses it meanwhile."""

    iban = models.CharField(_("IBAN"), max_length=42, db_index=True)
    code = models.CharField(_("código del banco"), max_length=4)
    end_to_end_id = models.UUIDField(_("referencia bancaria"))
    """Of the transfer or the debit that came back."""
    at = models.DateTimeField(auto_now_add=True)
    lifted_at = models.DateTimeField(null=True, blank=True)
    lifted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.iban

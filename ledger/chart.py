"""What each account is for, and the code that it starts with."""

from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    HOLDER_PREMIUMS = "holder_premiums", _("Asegurados, cuenta de primas")
    HOLDER_INDEMNITIES = "holder_indemnities", _("Asegurados, cuenta de indemnizaciones")
    SUBSIDIES = "subsidies", _("Subvenciones por cobrar")
    LEVIES = "levies", _("Recargos del Consorcio por pagar")
    BANK = "bank", _("Bancos")
    INDEMNITIES = "indemnities", _("Prestaciones del seguro directo")
    WRITE_OFFS = "write_offs", _("Pérdidas por reintegros incobrables")
    PREMIUMS = "premiums", _("Primas del seguro directo")


HOLDER_ROLES = (Role.HOLDER_PREMIUMS, Role.HOLDER_INDEMNITIES)
"""Every entry moves one of these two."""


class Default(NamedTuple):
    code: str
    is_assumed: bool = False
    """Not checked against the insurers' chart of accounts."""


DEFAULTS: dict[str, Default] = {
    Role.HOLDER_PREMIUMS: Default("431", is_assumed=True),
    Role.HOLDER_INDEMNITIES: Default("435", is_assumed=True),
    Role.SUBSIDIES: Default("4708", is_assumed=True),
    Role.LEVIES: Default("478", is_assumed=True),
    Role.BANK: Default("572"),
    Role.INDEMNITIES: Default("600"),
    Role.WRITE_OFFS: Default("678", is_assumed=True),
    Role.PREMIUMS: Default("700"),
}

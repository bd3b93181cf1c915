"""The sentences of the steps of entry into force and of instalments."""

from common import formats
from common.translation import gettext_noop as _
from tariffs.rulebook.phrasebook import Phrasebook

PAYMENT_PHRASES = Phrasebook(
    {
        "in_force_after_reception": (
            _("Declaración recibida el %(eve_on)s: en vigor desde las cero horas del %(starts_on)s."),
            None,
        ),
        "in_force_after_payment": (
            _("Prima pagada el %(eve_on)s: en vigor desde las cero horas del %(starts_on)s."),
            None,
        ),
        "waiting_days": (_("Tras %(days)s días completos de carencia, toma efecto el %(starts_on)s."), None),
        "renewal_does_not_wait": (
            _("Sin carencia, por haber contratado la campaña anterior: toma efecto el %(starts_on)s."),
            None,
        ),
        "no_waiting_days": (_("Este seguro no tiene carencia: toma efecto el %(starts_on)s."), None),
        "above_threshold": (_("El coste supera %(threshold_eur)s y puede fraccionarse."), formats.euros),
        "first_share": (_("Primera fracción: al menos el %(share_pct)s."), formats.euros),
        "beyond_guarantee": (
            _("Lo que excede del aval de %(guarantee_eur)s se suma a la primera fracción."),
            formats.euros,
        ),
        "deferred": (_("Queda aplazado, a partes iguales."), formats.euros),
    }
)

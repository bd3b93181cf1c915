"""A quote's stored steps, in words."""

from typing import Any

from common.formats import euros
from common.translation import gettext_noop as _
from tariffs.rulebook.phrasebook import Phrasebook
from tariffs.rulebook.tables import SPECS
from tariffs.rulebook.tables.premiums import Levy, RateGroup, Subsidy

PREMIUM_PHRASES = Phrasebook(
    {
        "rate": (_("%(group)s: %(rate_pct)s de %(value_eur)s"), euros),
        "rates": (_("%(group)s: varias tasas sobre %(value_eur)s"), euros),
        "commercial_premium": (_("Prima comercial"), euros),
        "measures": (_("Descuento por medidas preventivas"), euros),
        "bonus": (_("Bonificación: %(rate_pct)s de %(base_eur)s"), euros),
        "surcharge": (_("Recargo: %(rate_pct)s de %(base_eur)s"), euros),
        "net_premium": (_("Prima neta"), euros),
        "levy": (_("%(levy)s: %(rate_pct)s de la prima neta"), euros),
        "cost": (_("Coste del seguro"), euros),
        "subsidy": (_("%(subsidy)s: %(rate_pct)s de la prima neta"), euros),
        "holder_pays": (_("A cargo del tomador"), euros),
    },
    {
        "group": lambda code: RateGroup(code).label,
        "levy": lambda code: Levy(code).label,
        "subsidy": lambda code: Subsidy(code).label,
    },
)
_TOTALS = ("commercial_premium", "net_premium", "cost", "holder_pays")


def worded_quote(stored: dict[str, Any]) -> dict[str, Any]:
    """`stored` is a `Quote` as `as_json` gives it, which is how a receipt keeps it."""
    return stored | {
        "steps": [(PREMIUM_PHRASES.word(step), step["rule"] in _TOTALS) for step in stored["steps"]],
        "unofficial": [SPECS[table].title for table in stored["unofficial"]],
    }

"""Figures that are out by a factor of a thousand, as a misplaced separator leaves them."""

from decimal import Decimal

from django.utils.translation import gettext as _

from common import formats
from common.importing.entries import Entry

# Wide enough for dry-farmed almonds and for intensive apples. They catch slips, and are no underwriting rule.
LEAST_KG_PER_HA, MOST_KG_PER_HA = 100, 200_000
LEAST_PRICE, HIGH_PRICE_PER_KG, MOST_PRICE = Decimal("0.01"), 20, 200
VAST_AREA_HA = 1000


def check_yield(entry: Entry, name: str, area_ha: Decimal) -> None:
    kilos = entry[name]
    if kilos and not LEAST_KG_PER_HA <= kilos / area_ha <= MOST_KG_PER_HA:
        message = _("Son %(kilos)s por hectárea, en %(area)s. Revise los separadores de miles y decimales.")
        words = {"kilos": formats.kilos(kilos / area_ha), "area": formats.hectares(area_ha)}
        # A young orchard may really yield next to nothing, but not over a vast area.
        (entry.error if area_ha >= VAST_AREA_HA else entry.warn)(name, message % words)


def check_price(entry: Entry) -> None:
    price = entry["precio_kg"]
    if price and not LEAST_PRICE <= price <= MOST_PRICE:
        message = _(
            "Se lee como %(price)s. Escriba los euros por kilo o plantón, entre %(least)s y %(most)s."
        )
        words = {"least": formats.price(LEAST_PRICE), "most": formats.price(MOST_PRICE)}
        entry.error("precio_kg", message % {"price": formats.price(price), **words})
    elif price and price > HIGH_PRICE_PER_KG and entry["produccion_kg"]:
        message = _("Son %(price)s por kilo. Compruebe que no sean céntimos ni el precio de cien kilos.")
        entry.warn("precio_kg", message % {"price": formats.price(price)})

"""What an amendment costs or gives back: the difference between two quotes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from common import formats
from common.exact import HUNDRED, ZERO, to_cents
from common.translation import gettext_noop as _
from policies.underwriting.premium import Quote
from tariffs.rulebook.phrasebook import Phrasebook
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.premiums import RateGroup
from tariffs.rulebook.vocabulary import Basis

PHRASES = Phrasebook(
    {
        "own_tariff": (_("Con la tarifa del recibo de la póliza: versión %(version)s"), None),
        "current_tariff": (
            _("La póliza no tiene recibo: se usa la tarifa vigente, versión %(version)s"),
            None,
        ),
        "in_time": (_("Recibida el %(received_on)s; el plazo termina el %(last_on)s"), None),
        "before": (_("Coste para el tomador antes del cambio"), formats.euros),
        "after": (_("Coste para el tomador después del cambio"), formats.euros),
        "released": (_("Prima neta del capital reducido"), formats.euros),
        "refundable": (_("Se extorna el %(refund_pct)s de %(net_eur)s (%(risks)s)"), formats.euros),
        "refund": (
            _(
                "Extorno: %(refundable_eur)s de %(released_eur)s, en proporción "
                "sobre los %(paid_eur)s del tomador"
            ),
            formats.euros,
        ),
        "difference": (_("Diferencia, a cobrar o a devolver si es negativa"), formats.euros),
    },
    {"risks": lambda groups: ", ".join(RateGroup(group).label.lower() for group in groups)},
)


@dataclass(frozen=True, slots=True)
class Adjustment:
    amount: Decimal
    """Negative for a refund."""
    steps: list[Step]


def plain_step(rule: str, result: Decimal | None = None, **inputs: object) -> Step:
    return Step(rule, "", Basis.PRINTED, inputs, result)


def difference(before: Quote, after: Quote) -> Adjustment:
    amount = after.holder_pays - before.holder_pays
    return Adjustment(amount, [*_costs(before, after), plain_step("difference", amount)])


def refund(before: Quote, after: Quote, terms: Mapping[int, Row]) -> Adjustment:
    """Each reduced parcel's percentage of its refundable risks. Charges and subsidies follow pro rata."""
    released: dict[Row, dict[RateGroup, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for sign, quote in ((1, before), (-1, after)):
        for line in quote.lines:
            if line.parcel in terms and line.installation is None:
                released[terms[line.parcel]][line.group] += sign * Fraction(line.net)
    whole = sum((net for groups in released.values() for net in groups.values()), ZERO)
    steps = [*_costs(before, after), plain_step("released", to_cents(whole))]
    refundable = ZERO
    for row, groups in released.items():
        risks = [group for group in groups if group in (row["refund_risks"] or groups)]
        net = sum((groups[group] for group in risks), ZERO)
        pct = HUNDRED if row["refund_pct"] is None else row["refund_pct"]
        refundable += (share := net * pct / HUNDRED)
        steps.append(step("refundable", row, share, refund_pct=pct, net_eur=net, risks=risks))
    paid = before.holder_pays - after.holder_pays
    amount = 0 - to_cents(Fraction(paid) * refundable / whole if whole else ZERO)
    steps.append(plain_step("refund", amount, refundable_eur=refundable, released_eur=whole, paid_eur=paid))
    return Adjustment(amount, steps)


def _costs(before: Quote, after: Quote) -> list[Step]:
    return [plain_step("before", before.holder_pays), plain_step("after", after.holder_pays)]

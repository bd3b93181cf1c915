"""What cancelling a policy would do, in figures and in words."""

from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Sum
from django.utils.translation import gettext as _

from claims.models import Claim
from common import formats
from common.fingerprints import digest_of
from policies.models import Amendment, Declaration
from policies.services.cancelled_premiums import cash_collected, still_to_collect

_NOTHING = Decimal("0.00")


@dataclass(frozen=True)
class Effects:
    refund: Decimal
    charges_cancelled: Decimal
    indemnities_unpaid: Decimal
    recovery: Decimal
    amendments: int
    claims: list[str]

    @property
    def figures(self) -> dict[str, Any]:
        return {name: f"{it:.2f}" if isinstance(it, Decimal) else it for name, it in asdict(self).items()}

    @property
    def seal(self) -> str:
        return digest_of(self.figures)[:20]


def effects_of(declaration: Declaration) -> Effects:
    nets = declaration.settlements.exclude(number=None).order_by("-number").values_list("net", flat=True)
    advanced = declaration.advances.outstanding().aggregate(total=Sum("amount"))["total"] or _NOTHING
    transfers = declaration.transfers.settling().filter(holder=declaration.holder_id)
    paid = transfers.aggregate(total=Sum("amount"))["total"] or _NOTHING
    claims = declaration.claims.exclude(state=Claim.State.WITHDRAWN).order_by("pk")
    return Effects(
        refund=max(cash_collected(declaration.pk), _NOTHING),
        charges_cancelled=still_to_collect(declaration.pk),
        indemnities_unpaid=max((nets.first() or _NOTHING) + advanced - paid, _NOTHING),
        recovery=max(paid, _NOTHING),
        amendments=declaration.amendments.filter(state=Amendment.State.PENDING).count(),
        claims=[claim.reference for claim in claims],
    )


def figures_in_words(figures: dict[str, Any]) -> list[str]:
    amounts = {
        "refund": _("Prima cobrada que se devuelve: %(amount)s."),
        "charges_cancelled": _("Cobros pendientes que se anulan: %(amount)s."),
        "indemnities_unpaid": _("Indemnizaciones aprobadas que ya no se pagan: %(amount)s."),
        "recovery": _("Indemnizaciones pagadas que el asegurado debe reintegrar: %(amount)s."),
    }
    lines = [text % {"amount": formats.euros(figures[name])} for name, text in amounts.items()]
    if figures["amendments"]:
        lines.append(_("Modificaciones pendientes que se retiran: %(amendments)d.") % figures)
    if figures["claims"]:
        message = _(
            "Sus siniestros (%(claims)s) se quedan en la póliza nula, sin liquidar. "
            "Si los cubre otra póliza, hay que comunicarlos y tasarlos en ella."
        )
        lines.append(message % {"claims": ", ".join(figures["claims"])})
    return lines

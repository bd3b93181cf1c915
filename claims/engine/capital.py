"""A guarantee has one capital, whatever its lines. The last lines give way."""

from collections.abc import Sequence

from msgspec.structs import replace

from claims.engine.answer import Line
from claims.engine.assessed import AssessedParcel
from claims.engine.net import Tally
from claims.engine.rationals import HUNDRED, ZERO, Fraction
from claims.engine.situations import clause
from tariffs.rulebook.vocabulary import Guarantee, Procedure


def within_capital(line: Line, earlier: Sequence[Line], parcels: Sequence[AssessedParcel]) -> Line:
    """`parcels` are those of the line's unit, and `earlier` the lines that they already have.

    It bears on nets: the capital limits what is paid, and a penalty or an uninsured share uses none of it.
    """
    nets = [other.net for other in earlier if other.guarantee is line.guarantee]
    if not (line.net and any(nets)):
        return line
    paid, amount = (Fraction(*net.as_integer_ratio()) for net in (sum(nets), line.net))
    capital = sum([_capital(parcel, line.guarantee) for parcel in parcels], ZERO)
    if paid + amount <= capital:
        return line
    situation = parcels[0].situation
    tally = Tally(amount, list(line.steps[:-1]), situation)
    tally.becomes(
        max(ZERO, capital - paid), "shared_capital", Procedure.CAPITAL, capital_eur=capital, paid_eur=paid
    )
    net, steps = tally.close(clause(situation, Procedure.FARM_SUM if line.farm else Procedure.PARCEL_SUM))
    return replace(line, net=net, steps=steps)


def _capital(parcel: AssessedParcel, guarantee: Guarantee) -> Fraction:
    """The insured value, or the multiple of it that one of the guarantee's stages insures."""
    capital = parcel.insured_value
    for stage in parcel.cover.stages:
        if stage.guarantee is guarantee and not stage.has_full_capital:
            capital = max(capital, parcel.insured_value * stage.capital_pct / HUNDRED)
    return capital

"""One case, from admission to its lines."""

from decimal import Decimal

from claims.engine.admission import admit
from claims.engine.answer import Answer, Assumption, Line
from claims.engine.assessed import AssessedParcel
from claims.engine.assessment import assess
from claims.engine.by_farm import farm_line
from claims.engine.by_parcel import ParcelStages
from claims.engine.capital import within_capital
from claims.engine.case import Case
from claims.engine.farm import farms_of
from claims.engine.installations import InstallationClaim
from claims.engine.penalties import Penalties
from claims.engine.pruning import pruning_line
from claims.engine.situations import declaration_situation
from common.problems import Problem, Refused
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.situation import Situation

_NO_EUROS = Decimal("0.00")


def settle(book: Rulebook, case: Case) -> Answer:
    """Raises `Refused` for a case that the plan cannot settle."""
    declaration = declaration_situation(book, case)
    parcels = _assess_all(case, admit(case, declaration))
    findings, penalties = case.findings, Penalties(case, declaration)

    lines: list[Line] = []
    parcel_gross, parcel_lines = {}, {}
    for parcel in parcels:
        stages = ParcelStages(parcel, findings, penalties)
        own = parcel_lines[parcel] = stages.lines()
        parcel_gross[parcel.declared.id] = stages.production_gross
        if pruning := pruning_line(parcel, findings, penalties):
            own.append(pruning)
        for place in range(1, len(own)):
            own[place] = within_capital(own[place], own[:place], [parcel])
        lines += own
    farm_lines: dict[tuple[str, bool], list[Line]] = {}
    for farm in farms_of(parcels, declaration):
        if line := farm_line(farm, findings, penalties, parcel_gross):
            own = farm_lines.setdefault((farm.unit, farm.situation["seedlings"]), [])
            earlier = [other for parcel in farm.parcels for other in parcel_lines[parcel]]
            own.append(within_capital(line, earlier + own, farm.parcels))
            lines.append(own[-1])
    lines += (
        InstallationClaim(installation, parcel.cover).line(findings, penalties)
        for parcel in parcels
        for installation in parcel.declared.installations
        if installation.damages
    )

    assumptions = (
        Assumption(row.spec.name, row.number, row.clause, row.basis, row.note)
        for row in declaration.unofficial
    )
    return Answer(
        id=case.id,
        net=sum([line.net for line in lines], _NO_EUROS),
        lines=tuple(lines),
        parcels=tuple([parcel.report() for parcel in parcels]),
        assumptions=tuple(sorted(assumptions)),
    )


def _assess_all(case: Case, situations: list[Situation]) -> list[AssessedParcel]:
    parcels = []
    problems: list[Problem] = []
    for parcel, situation in zip(case.parcels, situations, strict=True):
        try:
            parcels.append(assess(case, parcel, situation))
        except Refused as refusal:
            problems += refusal.problems
    if problems:
        raise Refused(problems)
    return parcels

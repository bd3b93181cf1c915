from claims.models.appraisals import Appraisal, Damage, Findings, InstallationDamage
from claims.models.claims import Claim
from claims.models.runs import RunFailure, SeasonRun
from claims.models.settlements import Settlement, SettlementLine

__all__ = [
    "Appraisal",
    "Claim",
    "Damage",
    "Findings",
    "InstallationDamage",
    "RunFailure",
    "SeasonRun",
    "Settlement",
    "SettlementLine",
]

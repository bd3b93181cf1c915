from claims.models.advances import Advance
from claims.models.appraisals import Appraisal, Damage, Findings, InstallationDamage
from claims.models.claims import Claim, NotifiedParcel
from claims.models.disputes import Dispute
from claims.models.doubts import Doubt
from claims.models.events import Event
from claims.models.inspections import Inspection, Photo
from claims.models.kept_actas import KeptActa
from claims.models.payments import AccountConfirmation, Payment, PaymentBatch, PaymentHold, Transfer
from claims.models.runs import RunFailure, SeasonRun
from claims.models.settlements import ApprovalLimit, Settlement, SettlementLine
from claims.models.shares import LossShare

__all__ = [
    "AccountConfirmation",
    "Advance",
    "Appraisal",
    "ApprovalLimit",
    "Claim",
    "Damage",
    "Dispute",
    "Doubt",
    "Event",
    "Findings",
    "Inspection",
    "InstallationDamage",
    "KeptActa",
    "LossShare",
    "NotifiedParcel",
    "Payment",
    "PaymentBatch",
    "PaymentHold",
    "Photo",
    "RunFailure",
    "SeasonRun",
    "Settlement",
    "SettlementLine",
    "Transfer",
]

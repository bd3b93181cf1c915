from claims.admin import (  # noqa: F401
    accounts,
    appraisals,
    approvals,
    claims,
    disputes,
    doubts,
    inspections,
    kept_actas,
    panels,
    payments,
    runs,
    settlements,
)

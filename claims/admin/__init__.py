from claims.admin import (  # noqa: F401
    accounts,
    appraisals,
    approvals,
    claims,
    disputes,
    doubts,
    inspections,
    panels,
    payments,
    runs,
    settlements,
)

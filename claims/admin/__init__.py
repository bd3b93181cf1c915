from claims.admin import (  # noqa: F401
    accounts,
    appraisals,
    approvals,
    claims,
    disputes,
    inspections,
    panels,
    payments,
    runs,
    settlements,
)

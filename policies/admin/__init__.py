from policies.admin import (  # noqa: F401
    amendments,
    beneficiaries,
    collectives,
    declarations,
    goods,
    parties,
    receipts,
    seasons,
)

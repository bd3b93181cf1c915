from policies.admin import (  # noqa: F401
    amendments,
    beneficiaries,
    collection,
    collectives,
    debits,
    declarations,
    goods,
    parcel_history,
    parties,
    receipts,
    recintos,
    seasons,
)

from policies.importing import (
    job,  # noqa: F401
    parcel_history,  # noqa: F401
    seasons,  # noqa: F401
)

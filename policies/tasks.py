from policies.importing import (
    job,  # noqa: F401
    seasons,  # noqa: F401
)

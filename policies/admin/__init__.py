from policies.admin import (  # noqa: F401
    beneficiaries,
    declarations,
    goods,
    parties,
)

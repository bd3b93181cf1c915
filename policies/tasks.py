from policies.importing import job  # noqa: F401

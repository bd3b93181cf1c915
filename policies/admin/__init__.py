from policies.admin import declarations, goods, parties  # noqa: F401

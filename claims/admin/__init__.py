from claims.admin import runs, settlements  # noqa: F401

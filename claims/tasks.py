from claims.services import preview, season  # noqa: F401

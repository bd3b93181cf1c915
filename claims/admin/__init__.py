from claims.admin import appraisals, claims, panels, runs, settlements  # noqa: F401

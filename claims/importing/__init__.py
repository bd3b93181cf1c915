"""Files of appraisals: one row per damage. `docs/files.md` describes each column."""

from claims.importing.loader import import_appraisals

__all__ = ["import_appraisals"]

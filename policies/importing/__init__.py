"""Files of declarations: one row per insured parcel. `docs/files.md` describes each column."""

from policies.importing.loader import import_declarations

__all__ = ["import_declarations"]

"""The triggers that refuse to change an entry. A migration makes them."""

from django.db import connection

FUNCTION = "ledger_refuse_change"
"""What they call on PostgreSQL. It outlives its table."""

_EVERYWHERE = {"ledger_entry_no_update", "ledger_entry_no_delete"}
_EXPECTED = {"sqlite": _EVERYWHERE, "postgresql": {*_EVERYWHERE, "ledger_entry_no_truncate"}}
_ACTIVE = {
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'ledger_entry'",
    "postgresql": "SELECT tgname FROM pg_trigger WHERE tgrelid = 'ledger_entry'::regclass "
    "AND tgenabled IN ('O', 'A')",
}


def missing_triggers() -> list[str]:
    """SQLite loses them whenever a migration rebuilds the table."""
    with connection.cursor() as cursor:
        cursor.execute(_ACTIVE[connection.vendor])
        return sorted(_EXPECTED[connection.vendor] - {name for (name,) in cursor.fetchall()})

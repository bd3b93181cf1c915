from typing import Any

from django.db import migrations

FUNCTION = """
    CREATE OR REPLACE FUNCTION ledger_refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        RAISE integrity_constraint_violation USING MESSAGE = 'a ledger entry never changes';
    END $$
"""


def protect(_apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.execute(FUNCTION)
        refusal = "EXECUTE FUNCTION ledger_refuse_change()"
        actions = dict.fromkeys(["update", "delete"], f"FOR EACH ROW {refusal}") | {"truncate": refusal}
    else:
        refusal = "BEGIN SELECT RAISE(ABORT, 'a ledger entry never changes'); END"
        actions = dict.fromkeys(["update", "delete"], refusal)
    for verb, action in actions.items():
        schema_editor.execute(f"CREATE TRIGGER ledger_entry_no_{verb} BEFORE {verb} ON ledger_entry {action}")


def unprotect(_apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.execute("DROP FUNCTION IF EXISTS ledger_refuse_change CASCADE")
    else:
        for verb in ("update", "delete"):
            schema_editor.execute(f"DROP TRIGGER IF EXISTS ledger_entry_no_{verb}")


class Migration(migrations.Migration):
    dependencies = [("ledger", "0001_initial")]

    operations = [migrations.RunPython(protect, unprotect)]

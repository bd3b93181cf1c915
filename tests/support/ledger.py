from contextlib import contextmanager

from django.db import connection

from ledger.models import Account, Entry, balance_of


@contextmanager
def unprotected():
    """Lifts the journal's triggers, to empty the database or to play a tamperer."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            lift = ["SET CONSTRAINTS ALL IMMEDIATE", "ALTER TABLE ledger_entry DISABLE TRIGGER USER"]
            put_back = ["ALTER TABLE ledger_entry ENABLE TRIGGER USER", "SET CONSTRAINTS ALL DEFERRED"]
        else:
            cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
            triggers = dict(cursor.fetchall())
            lift, put_back = [f"DROP TRIGGER {name}" for name in triggers], triggers.values()
        for statement in lift:
            cursor.execute(statement)
        try:
            yield
        finally:
            for statement in put_back:
                cursor.execute(statement)


def balance(role, **filters):
    return Entry.objects.filter(**filters).aggregate(total=balance_of(role))["total"]


def one_of_each(world, root):
    """Entries come by themselves with any receipt or approval."""
    return [Entry.objects.earliest("pk"), Account.objects.earliest("pk")]

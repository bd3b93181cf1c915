"""What moving a season's rows costs with plain psycopg, with nothing computed."""

from functools import partial
from tempfile import TemporaryFile

import psycopg
from psycopg.sql import SQL, Identifier

from benchmarks.figures import seconds
from claims.models import Appraisal, Claim, Damage, InstallationDamage, Settlement, SettlementLine
from policies.models import Declaration, Holder, Installation, InsuredParcel

_INPUTS = (Holder, Declaration, InsuredParcel, Installation, Claim, Appraisal, Damage, InstallationDamage)
_RESULTS = (Settlement, SettlementLine)
_ROWS_PER_FETCH = 5000
_BYTES_PER_WRITE = 1 << 17


def floor_seconds(database_url: str) -> tuple[float, float]:
    """Reading the inputs, and writing again the results that a run has left."""
    with psycopg.connect(database_url) as database:
        reading = sum(seconds(partial(_read, database, model._meta.db_table)) for model in _INPUTS)
        return reading, sum(_seconds_to_write(database, model._meta.db_table) for model in _RESULTS)


def _read(database: psycopg.Connection, table: str) -> None:
    with database.cursor(name="floor") as cursor:
        cursor.execute(SQL("SELECT * FROM {}").format(Identifier(table)))
        while cursor.fetchmany(_ROWS_PER_FETCH):
            pass


def _seconds_to_write(database: psycopg.Connection, table: str) -> float:
    """Into a twin of the table, with its indexes and checks."""
    with TemporaryFile() as rows, database.cursor() as cursor:
        with cursor.copy(SQL("COPY {} TO STDOUT").format(Identifier(table))) as copy:
            rows.writelines(copy)
        cursor.execute(SQL("CREATE TABLE twin (LIKE {} INCLUDING ALL)").format(Identifier(table)))
        database.commit()
        rows.seek(0)

        def write() -> None:
            with cursor.copy("COPY twin FROM STDIN") as copy:
                while block := rows.read(_BYTES_PER_WRITE):
                    copy.write(block)
            database.commit()

        elapsed = seconds(write)
        cursor.execute("DROP TABLE twin")
        return elapsed

"""A small season on PostgreSQL and Redis, driven through real processes and watched through SQL."""

from contextlib import contextmanager

import psycopg

from tests.support.installation import Installation, wait_until

START_A_RUN = """
from claims.settlements.season import start_season_run
start_season_run(plan=None, by=None)
"""

SETTLEMENTS = """
    SELECT declaration_id, state, is_live, s.net, amount_due, payment_due_on, version_id, case_digest, "case",
        heading, parcels, assumptions,
        (SELECT jsonb_agg(to_jsonb(l) - 'id' - 'settlement_id' ORDER BY position)
         FROM claims_settlementline l WHERE settlement_id = s.id)
    FROM claims_settlement s WHERE {} ORDER BY declaration_id, id
"""


class Season(Installation):
    def __init__(self, folder, template):
        super().__init__(folder, template)
        self.env["PEDRISCO_PARCELS_PER_CHUNK"] = "40"
        self._watcher = self.enter_context(self.connect(autocommit=True))

    def connect(self, **options):
        return psycopg.connect(self.env["DATABASE_URL"], application_name="test", **options)

    def column(self, query, *values):
        return [row[0] for row in self._watcher.execute(query, values or None)]

    def settlements(self, where="true"):
        """Every one, replaced or not, so that a duplicate shows."""
        return self._watcher.execute(SETTLEMENTS.format(where)).fetchall()

    def declarations(self):
        return self.column("SELECT id FROM policies_declaration ORDER BY id")

    def start_run(self):
        self.python(START_A_RUN)

    @contextmanager
    def held_midway(self):
        """Locks the middle declaration, which stops whoever reaches it. Gives the locking connection."""
        ids = self.declarations()
        with self.connect() as holder:
            holder.execute("SELECT FROM policies_declaration WHERE id = %s FOR UPDATE", [ids[len(ids) // 2]])
            yield holder

    def blocked(self):
        """The server processes of this database's connections that wait for a lock."""
        return self.column(
            "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )

    def wait_until_stopped_midway(self):
        wait_until(self.blocked, "a chunk to reach the locked declaration")
        wait_until(self.settlements, "an earlier chunk")
        assert len(self.settlements()) < len(self.declarations())

    def drop_connections(self):
        return self.column(
            "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = current_database()"
            " AND backend_type = 'client backend' AND application_name <> 'test'"
        )

    def job_states(self):
        return self.column("SELECT state FROM common_job WHERE kind = 'claims.season' ORDER BY id")

    def wait_for_the_end(self):
        wait_until(lambda: "running" not in self.job_states(), "the run to end")
        assert set(self.job_states()) == {"done"}

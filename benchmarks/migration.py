"""How long a released database with many decisions takes to migrate, and that it stays whole.

The rows are copies, so they are compared by their sums and not by the audit.
"""

import argparse
import asyncio
import tempfile
import time
from pathlib import Path

from nextarm.store.database import Database
from nextarm.store.embedded import embedded_postgres
from nextarm.store.migrating import migrate
from tests.compatibility.freeze import RELEASES
from tests.support.servers import new_database, psql

_COPY = """
INSERT INTO decisions
SELECT portfolio, 1000 + n, seed, campaign, policy, NULL, decided_at, expires_at, grant_micros,
       planned_impressions, cost_is_fixed, low_micros, state, expired_as, settlement, adjustments
FROM (SELECT * FROM decisions WHERE state = 'settled' LIMIT 1) one, generate_series(1, {count}) n;
INSERT INTO events SELECT portfolio, 1000 + n, at, kind, NULL, data
FROM (SELECT * FROM events WHERE kind = 'settlement' LIMIT 1) one, generate_series(1, {count}) n
"""
_SUMS = """
SELECT count(*), sum(number), sum(grant_micros), sum(settlement[2]) FROM decisions;
SELECT count(*), sum(version), sum(length(data::text)) FROM events
"""


async def seconds_to_migrate(url: str) -> float:
    async with Database(url, long_statements=True) as database:
        start = time.perf_counter()
        await migrate(database)
        return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--decisions", type=int, default=10_000_000)
    count = parser.parse_args().decisions
    with tempfile.TemporaryDirectory() as folder, embedded_postgres(Path(folder)) as server:
        url = new_database(server)
        psql(url, (RELEASES / "0.1.0" / "database.sql").read_text())
        psql(url, _COPY.format(count=count))
        before = psql(url, _SUMS)
        seconds = asyncio.run(seconds_to_migrate(url))
        if psql(url, _SUMS) != before:
            raise SystemExit("the migration changed the decisions or the events")
    print(f"{count:,} decisions and as many events migrated whole in {seconds:.2f} s")


if __name__ == "__main__":
    main()

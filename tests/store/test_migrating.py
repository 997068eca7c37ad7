import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from nextarm.store import tables
from nextarm.store.database import Database
from tests.support.servers import new_database, psql, run_nextarm

SCHEMA = (
    """SELECT table_name, ordinal_position, column_name, udt_name, is_nullable, collation_name,
       column_default FROM information_schema.columns WHERE table_schema = 'public'""",
    """SELECT conrelid::regclass, conname, pg_get_constraintdef(oid) FROM pg_constraint
       WHERE connamespace = 'public'::regnamespace""",
    "SELECT tablename, indexdef FROM pg_indexes WHERE schemaname = 'public'",
)


def schema_of(url):
    return sorted(line for line in psql(url, *SCHEMA).splitlines() if "nextarm_schema" not in line)


def test_processes_that_migrate_at_once_build_the_declared_schema_once(postgres, database_url):
    with ThreadPoolExecutor(4) as pool:
        runs = pool.map(
            lambda _: run_nextarm("migrate", "--json", database_url=database_url), "1234"
        )
        befores = [json.loads(run.stdout)["before"] for run in runs]
    assert befores.count(None) == 1

    async def declare(url):
        async with Database(url) as database, database.transaction() as connection:
            await connection.run_sync(tables.metadata.create_all)

    asyncio.run(declare(declared := new_database(postgres)))
    assert len(schema_of(declared)) > 80
    assert schema_of(database_url) == schema_of(declared)


def test_a_failed_migration_leaves_nothing_and_a_newer_schema_is_refused(database_url):
    psql(database_url, "CREATE TABLE events (theirs int)")
    assert "changed nothing" in run_nextarm("migrate", database_url=database_url).stderr
    assert psql(database_url, "SELECT to_regclass('portfolios')") == ""
    assert "run `nextarm migrate`" in run_nextarm("keys", "list", database_url=database_url).stderr
    psql(database_url, "CREATE TABLE nextarm_schema AS SELECT '9999' AS version_num")
    assert "from a newer nextarm" in run_nextarm("migrate", database_url=database_url).stderr


@pytest.mark.parametrize(
    ("statement", "refusal"),
    [
        ("UPDATE events SET kind = kind WHERE MINE", "append-only"),
        ("DELETE FROM events WHERE MINE", "append-only"),
        ("UPDATE campaigns SET reserved_micros = -1 WHERE MINE", "totals_not_negative"),
        ("UPDATE decisions SET settlement = NULL WHERE MINE", "settled_by_figures"),
        ("UPDATE periods SET campaign = 'z' WHERE MINE", "periods_campaigns_fkey"),
        (
            "INSERT INTO events SELECT portfolio, 9, at, kind, key, data FROM events"
            " WHERE MINE AND kind = 'settlement'",
            "events_once",
        ),
    ],
)
def test_the_database_holds_the_invariants_itself(service, live, statement, refusal):
    portfolio = live()
    portfolio.settle(portfolio.decide())
    statement = statement.replace("MINE", f"portfolio = '{portfolio.id}'")
    with pytest.raises(RuntimeError, match=refusal):
        psql(service.settings["database_url"], statement)

"""Connections, through the wires, poolers and settings that teams really have."""

import asyncio
import socket
from contextlib import AsyncExitStack
from uuid import uuid4

import pytest
from sqlalchemy import text

from nextarm.store import database as database_module
from nextarm.store.database import Database, UnavailableError
from nextarm.store.migrating import migrate
from tests.store.test_desks import grant, replicas
from tests.support.network import Wire, certificate, over_tcp, pgbouncer, socket_folder
from tests.support.servers import psql, wait_for_the_lock

pytestmark = pytest.mark.anyio


@pytest.fixture
def wire(postgres):
    with Wire(postgres) as wire:
        yield wire


async def ask(database, query="SELECT 1"):
    async with database.connect() as connection:
        return await connection.scalar(text(query))


async def ask_once(url, query="SELECT 1", **options):
    async with Database(url, **options) as database:
        return await ask(database, query)


async def fill_pool(database, size):
    async with AsyncExitStack() as stack:
        for _ in range(size):
            await stack.enter_async_context(database.connect())


def set_default(url, setting):
    psql(url, f"ALTER DATABASE {psql(url, 'SELECT current_database()')} SET {setting}")


@pytest.mark.parametrize(
    "rest",
    [
        "127.0.0.1:{port}/postgres?channel_binding=prefer&gssencmode=disable&sslcompression=0",
        "127.0.0.1:{port}/postgres?connect_timeout=5&target_session_attrs=read-write",
        "/postgres?hostaddr=127.0.0.1&port={port}",
        "%2Fnonexistent/postgres?host={folder}",
    ],
)
async def test_libpqs_options_connect(postgres, wire, rest):
    rest = rest.format(port=wire.port, folder=socket_folder(postgres))
    assert await ask_once(f"postgres://nextarm@{rest}", "SHOW application_name") == "nextarm"


@pytest.mark.parametrize(
    ("options", "expected"),
    [("", (1, 10)), ("keepalives=1&keepalives_interval=7", (1, 7)), ("keepalives=0", (0, 10))],
)
async def test_connections_are_kept_alive_as_the_url_says(postgres, wire, options, expected):
    url = over_tcp(postgres, wire.port, options=options)
    async with Database(url) as database, database.connect() as connection:
        driver = (await connection.get_raw_connection()).driver_connection
        read = driver._transport.get_extra_info("socket").getsockopt
        is_on = bool(read(socket.SOL_SOCKET, socket.SO_KEEPALIVE))
        assert (is_on, read(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL)) == expected


@pytest.mark.parametrize("options", ["ssl=true", "channel_binding=require", "sslrootcert=system"])
async def test_a_url_that_asks_for_tls_never_connects_without(postgres, wire, options):
    with pytest.raises(UnavailableError, match="rejected SSL"):
        await ask_once(over_tcp(postgres, wire.port, options=options))


@pytest.mark.slow
async def test_tls_verifies_all_that_the_url_asks_for(postgres, open_folder, monkeypatch):
    (own, key), (foreign, _) = (certificate(open_folder, name) for name in ("localhost", "other"))
    tls = {"client_tls_cert_file": own, "client_tls_key_file": key, "client_tls_sslmode": "require"}
    with pgbouncer(open_folder, postgres, auth_type="scram-sha-256", **tls) as port:

        async def connects(host, options, system_roots):
            monkeypatch.setenv("SSL_CERT_FILE", str(system_roots))
            url = f"postgres://nextarm:hunter2@{host}:{port}/postgres?{options}"
            return await ask_once(url, prepared_statements=False)

        assert await connects("127.0.0.1", "ssl=true", foreign)
        assert await connects("localhost", f"sslmode=verify-full&sslrootcert={own}", foreign)
        for options in ("sslrootcert=system", "sslmode=require&channel_binding=require"):
            assert await connects("localhost", options, own)
            with pytest.raises(UnavailableError, match="certificate verify failed"):
                await connects("localhost", options, foreign)
            with pytest.raises(UnavailableError, match="mismatch"):
                await connects("127.0.0.1", options, own)


async def test_a_silent_first_host_is_passed_and_not_tried_again(postgres, wire):
    with Wire(postgres) as silent:
        silent.is_down = True
        url = over_tcp(postgres, silent.port, wire.port, options="connect_timeout=1")
        async with Database(url) as database:
            assert await ask(database) == 1
            silent.is_down = False
            async with database.connect(), database.connect() as second:
                driver = (await second.get_raw_connection()).driver_connection
                assert driver._transport.get_extra_info("peername")[1] == wire.port


async def test_idle_connections_that_a_nat_forgot_fail_no_request(postgres, wire, monkeypatch):
    monkeypatch.setattr(database_module, "_TRUSTED_SECONDS", 0)
    async with Database(over_tcp(postgres, wire.port), pool_size=4, timeout_seconds=2) as database:
        await fill_pool(database, 4)
        wire.forget()
        assert await asyncio.gather(*[ask(database) for _ in range(4)]) == [1] * 4


@pytest.mark.slow
async def test_one_dead_connection_puts_the_others_in_doubt(postgres, wire, monkeypatch):
    monkeypatch.setattr(database_module, "_TRUSTED_SECONDS", 3600)
    async with Database(over_tcp(postgres, wire.port), pool_size=4, timeout_seconds=2) as database:
        await fill_pool(database, 4)
        wire.forget()
        with pytest.raises(UnavailableError, match="timed out"):
            await ask(database)
        assert await asyncio.gather(*[ask(database) for _ in range(4)]) == [1] * 4


async def test_closing_does_not_wait_for_dead_connections(postgres, wire):
    url = over_tcp(postgres, wire.port)
    # The limit only ends a wait that would take an hour for each connection.
    async with asyncio.timeout(30), Database(url, pool_size=4, timeout_seconds=3600) as database:
        await fill_pool(database, 3)
        async with database.connect() as connection:
            driver = (await connection.get_raw_connection()).driver_connection
        wire.forget()
    assert driver.is_closed()


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
async def test_a_write_behind_a_rivals_works_under_any_default_isolation(database_url, level):
    set_default(database_url, f"default_transaction_isolation = '{level}'")
    async with replicas(database_url) as (desks, _, _), Database(database_url) as rival:
        # Sure of its book after this, the replica writes without locking first.
        await grant(desks)
        async with rival.transaction() as connection:
            await connection.execute(text("UPDATE portfolios SET version = version"))
            waiting = grant(desks)
            await asyncio.to_thread(wait_for_the_lock, database_url)
        assert (await waiting).grants[0][0].number == 2


async def test_an_encoding_that_cannot_hold_every_name_is_refused_untouched(postgres):
    name = f"test_{uuid4().hex}"
    psql(postgres, f"CREATE DATABASE {name} ENCODING 'LATIN1' TEMPLATE template0")
    url = postgres.replace("/postgres?", f"/{name}?")
    async with Database(url) as database:
        with pytest.raises(UnavailableError, match=r"encoding is LATIN1.*UTF8"):
            await migrate(database)
    assert psql(url, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'") == "0"


@pytest.mark.slow
async def test_replicas_work_through_pgbouncer_in_transaction_mode(database_url, open_folder):
    with pgbouncer(open_folder, database_url) as port:
        url = over_tcp(database_url, port)
        async with replicas(url, prepared_statements=False, pool_size=4) as (one, other, _):
            for n in range(20):
                pair = [grant(desks, request_id=str(n)) for desks in (one, other)]
                assert sorted(each.repeated for each in await asyncio.gather(*pair)) == [0, 1]


@pytest.mark.slow
@pytest.mark.parametrize("ignored", ["", "default_transaction_isolation"])
async def test_an_isolation_that_pgbouncer_will_not_change_is_refused(
    database_url, open_folder, ignored
):
    set_default(database_url, "default_transaction_isolation = 'repeatable read'")
    with (
        pgbouncer(open_folder, database_url, ignore_startup_parameters=ignored) as port,
        pytest.raises(UnavailableError, match="ALTER ROLE"),
    ):
        await ask_once(over_tcp(database_url, port), prepared_statements=False)

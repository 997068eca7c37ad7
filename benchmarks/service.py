"""The service beside its baselines: `python -m benchmarks.service`.

One worker, the embedded Postgres with durable commits, and the load all share this machine.
"""

import itertools
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from uuid import uuid4

from benchmarks import reads
from benchmarks.load import Caller, at_fixed_rate, flat_out, in_turns
from benchmarks.table import Row, at_least, at_most, print_rows
from nextarm import Client, Spender
from nextarm.store.embedded import embedded_postgres
from tests.support.servers import Service, environment, free_port, new_database, psql, wait_until

ROUNDS, SECONDS, CONNECTIONS = 5, 3, 64
# Modest enough that a slow machine keeps up, or latencies would measure the backlog.
PLAYS_A_SECOND = 30
STORED, PORTFOLIOS = 10_000_000, 1_000

# Settled decisions with their two events each, written straight to the tables.
FILL = """
SET session_replication_role = replica;
INSERT INTO decisions SELECT 'p0', n, n, 'region-1', 'irs-index', NULL, now(), now(), 3750000000,
    30204, true, NULL, 'settled', NULL, '{30204,30,3750000000}', NULL
    FROM generate_series(1, STORED) n;
INSERT INTO events SELECT 'p0', n + 1, now(), CASE n % 2 WHEN 1 THEN 'grant' ELSE 'settlement' END,
    CASE n % 2 WHEN 0 THEN 'settlement:' || n / 2 END,
    '{"decision": 1, "impressions": 30204, "clicks": 30, "cost_micros": 3750000000, "late": false}'
    FROM generate_series(1, 2 * STORED) n;
UPDATE portfolios SET decision_count = STORED, version = 2 * STORED + 1 WHERE id = 'p0';
VACUUM ANALYZE;
CHECKPOINT
"""
TABLE_BYTES = "SELECT pg_total_relation_size('decisions') + pg_total_relation_size('events')"


@contextmanager
def baselines(database_url: str) -> Iterator[int]:
    port = free_port()
    options = ["--port", str(port), "--no-access-log", "--no-server-header", "--log-level", "error"]
    command = [sys.executable, "-m", "uvicorn", "benchmarks.baselines:app", *options]

    def answers() -> bool:
        with suppress(OSError):
            return Caller(port)("/empty") == {}
        return False

    with subprocess.Popen(command, env=environment(database_url=database_url)) as process:
        try:
            wait_until(answers, seconds=120)
            yield port
        finally:
            process.terminate()


def rate(port: int, path: str) -> float:
    return flat_out(port, path, CONNECTIONS, SECONDS).per_second


def throughput(port: int, baseline: int) -> Iterator[Row]:
    call = Caller(port)
    for name in ("busy", "plain", "settled"):
        call.create(name)
    call.create_real("real")

    def settle() -> float:
        # Enough to outlast the run, at twice the rate at which decisions have just been made.
        enough = round(
            2 * SECONDS * flat_out(port, "/next-arm?portfolio=busy", CONNECTIONS, 1).per_second
        )
        outcomes = Caller(port).settlements("settled", enough + 10_000)
        return flat_out(port, "/observe", CONNECTIONS, SECONDS, outcomes).per_second

    six, empty, real, plain, observe = in_turns(
        ROUNDS,
        lambda: rate(port, "/next-arm?portfolio=busy"),
        lambda: rate(baseline, "/empty?portfolio=busy"),
        lambda: rate(port, "/next-arm?portfolio=real"),
        lambda: rate(baseline, "/transaction?portfolio=plain"),
        settle,
    )
    for label, one, other, target in (
        ("six campaigns, 64 connections, over an empty FastAPI route", six, empty, 0.65),
        ("a real portfolio, over the same route", real, empty, 0.45),
        ("six campaigns, over a transaction for each request", six, plain, 8),
        ("/observe, 64 connections, over /next-arm", observe, six, 0.7),
    ):
        yield at_least(label, one / other, target, f"{one:,.0f} and {other:,.0f} a second")


def latency(port: int, baseline: int) -> Iterator[Row]:
    Caller(port).create("lone")
    decide, update = in_turns(
        ROUNDS,
        lambda: flat_out(port, "/next-arm?portfolio=lone", 1, SECONDS).p50_ms,
        lambda: flat_out(baseline, "/update", 1, SECONDS).p50_ms,
    )
    detail = f"{decide:.2f} and {update:.2f} ms"
    yield at_most("one connection, p50 over a committed UPDATE", decide / update, 1.6, detail)


def batches(port: int) -> Iterator[Row]:
    Caller(port).create("batched", "gittins")

    def decide() -> float:
        asked = {"portfolio": "batched", "count": 1000}
        bodies = [{**asked, "request_id": uuid4().hex} for _ in range(2000)]
        return 1000 * flat_out(port, "/next-arm/batch", 4, SECONDS, bodies).per_second

    def observe() -> float:
        outcomes = Caller(port).settlements("batched", 40_000 * SECONDS)
        bodies = [{"outcomes": outcomes[n : n + 1000]} for n in range(0, len(outcomes), 1000)]
        return 1000 * flat_out(port, "/observe/batch", 4, SECONDS, bodies).per_second

    single, decided, observed = in_turns(
        ROUNDS, lambda: rate(port, "/next-arm?portfolio=batched"), decide, observe
    )
    for label, one, other, target in (
        ("batches of 1,000 over single requests, gittins", decided, single, 12),
        ("batches of outcomes over batches of decisions", observed, decided, 0.8),
    ):
        yield at_least(label, one / other, target, f"{one:,.0f} and {other:,.0f} a second")


def few_of_many(port: int) -> Iterator[Row]:
    call, rng = Caller(port), random.Random(0)
    sizes = {"few-0": 6, "few-1": 6, "many-0": 10_000, "many-1": 10_000}
    for name, count in sizes.items():
        call.create_fading(name, count)

    def p50(kind: str) -> float:
        names = [f"{kind}-{turn % 2}" for turn in range(200)]
        return statistics.median(
            call.play(name, [f"c{number}" for number in rng.sample(range(sizes[name]), 2)])
            for name in names
        )

    many, few = in_turns(ROUNDS, lambda: p50("many"), lambda: p50("few"))
    label = "2 eligible of 10,000 campaigns over 2 of six, p50"
    yield at_most(label, many / few, 2, f"{many:.2f} and {few:.2f} ms")


def two_workers(folder: Path, url: str, port: int) -> Iterator[Row]:
    Caller(port).create("shared")
    with Service(folder, "--workers", 2, database_url=url) as pair:
        measures = [partial(rate, each, "/next-arm?portfolio=shared") for each in (pair.port, port)]
        two, one = in_turns(ROUNDS, *measures)
    detail = f"{two:,.0f} and {one:,.0f} a second"
    yield at_least("two workers over one, on one portfolio", two / one, 0.9, detail)


def spender(port: int) -> Iterator[Row]:
    """One thread of an ad server buys impressions at 2 a thousand, from plays of 5."""
    Caller(port).create_real("bidding")

    def per_second(serve: Callable[[], object]) -> float:
        served, started = 0, time.perf_counter()
        while (seconds := time.perf_counter() - started) < SECONDS:
            served += serve() is not None
        return served / seconds

    def spend() -> float:
        with Spender(client, "bidding") as held:
            return per_second(lambda: held.spend(0.002))

    with Client(f"http://127.0.0.1:{port}") as client:
        spent, asked = in_turns(ROUNDS, spend, lambda: per_second(lambda: client.next_arm("real")))
    label = "impressions through a spender over single requests, one thread"
    yield at_least(label, spent / asked, 30, f"{spent:,.0f} and {asked:,.0f} a second")


def polled_bounds(port: int) -> Iterator[Row]:
    call, latencies = Caller(port), {False: [], True: []}
    call.create("watched")
    call("/portfolios/watched/bounds")

    def poll(stopped: threading.Event) -> None:
        while not stopped.is_set():
            flat_out(port, "/portfolios/watched/bounds", 1, 1)

    for polling in (False, True) * ROUNDS:
        stopped = threading.Event()
        poller = threading.Thread(target=poll if polling else threading.Event.wait, args=[stopped])
        poller.start()
        latencies[polling] += at_fixed_rate(lambda: call.play("watched"), PLAYS_A_SECOND, 8)
        stopped.set()
        poller.join()
        # A computation that is still under way belongs to this turn.
        call("/portfolios/watched/plan?amount=1")
    quiet, polled = (statistics.quantiles(each, n=100)[-1] for each in latencies.values())
    detail = f"{polled:.2f} and {quiet:.2f} ms"
    yield at_most("p99 while bounds are polled without pause", polled / quiet, 2, detail)


def growth(folder: Path, server_url: str) -> Iterator[Row]:
    with ExitStack() as stack:
        urls = [new_database(server_url) for _ in range(3)]
        ports = [stack.enter_context(Service(folder, database_url=url)).port for url in urls]
        counts = (1, 1, PORTFOLIOS)
        for port, count in zip(ports, counts, strict=True):
            call = Caller(port)
            for number in range(count):
                call.create(f"p{number}")
                if count > 1:
                    call.play(f"p{number}")
        psql(urls[1], FILL.replace("STORED", str(STORED)))

        def p50(port: int, count: int) -> float:
            call, rng = Caller(port), random.Random()
            plays = at_fixed_rate(lambda: call.play(f"p{rng.randrange(count)}"), PLAYS_A_SECOND, 3)
            return statistics.median(plays)

        measures = [lambda pair=pair: p50(*pair) for pair in zip(ports, counts, strict=True)]
        small, *large = in_turns(ROUNDS, *measures)
        size = int(psql(urls[0], TABLE_BYTES))
        call = Caller(ports[0])
        for outcome in (call.settlements("p0", 1000) for _ in range(50)):
            call("/observe/batch", {"outcomes": outcome})
        size = (int(psql(urls[0], TABLE_BYTES)) - size) / 50_000
    for label, ms in zip(("ten million decisions", "1,000 portfolios"), large, strict=True):
        yield at_most(f"p50 with {label}", ms / small, 1.5, f"{ms:.2f} and {small:.2f} ms")
    print(f"A settled decision from a batch takes {size:.0f} bytes, with indexes.", file=sys.stderr)


def rows() -> Iterator[Row]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        server_url = stack.enter_context(embedded_postgres(folder / "data"))
        url = new_database(server_url)
        with Service(folder, database_url=url) as service, baselines(url) as baseline:
            yield from itertools.chain(
                polled_bounds(service.port),
                latency(service.port, baseline),
                throughput(service.port, baseline),
                batches(service.port),
                two_workers(folder, url, service.port),
                spender(service.port),
                few_of_many(service.port),
                reads.rows(service.port),
            )
        yield from growth(folder, server_url)


if __name__ == "__main__":
    print_rows(rows())

"""The fault run: real traffic through two replicas, while all that they stand on fails in turn."""

import itertools
import random
import subprocess
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import UTC, datetime

from tests.support import stepped
from tests.support.api import connect, ok
from tests.support.clocked import Clock
from tests.support.reckoning import KEEP_WHAT_IS_PRUNED, check
from tests.support.replicated import FILL_DISK, FREE_DISK, replicated
from tests.support.servers import NEXTARM, RedisServer, Service, environment, psql, wait_until
from tests.support.traffic import PORTFOLIOS, AdServer, Record

KEY = "the-key-of-the-fault-run"
AD_SERVERS = 200
_DAY_AND_MORE = 26 * 3600


@dataclass
class FaultRun:
    operations: int
    unanswered: int
    faults: Counter
    pruned_decisions: int
    # Those for which an outcome came after they were pruned.
    missed_decisions: int
    broken_promises: list


class Faults:
    """Each touches only processes that this run started, and has mended itself when it returns."""

    def __init__(self, rng, record, pair, redis, replicas):
        self._rng, self._record, self._pair, self._redis = rng, record, pair, redis
        self._supervised, self._lone = replicas
        self._clocks = [Clock(replica.settings["test_clock"]) for replica in replicas]

    def wait_for_answers(self, count):
        """A service that does not recover by itself ends the run here."""
        answered = self._record.answered
        goal = len(answered) + count
        while (seen := len(answered)) < goal:
            wait_until(lambda: len(answered) > seen, seconds=300, every=0.01)

    def kill_a_worker(self):
        wait_until(lambda: len(self._supervised.workers()) == 2, seconds=120)
        self._rng.choice(self._supervised.workers()).kill()

    def kill_a_replica(self):
        self._lone.kill()
        self._lone.start()

    def stop_postgres_at_once(self):
        self._pair.primary.crash()
        self._pair.primary.server.start()
        self._pair.wait_for_standby()

    def promote_the_standby(self):
        # It first falls behind, so that the primary dies with commits that only it has.
        self._pair.standby.crash()
        self._linger()
        self._pair.primary.crash()
        self._pair.standby.server.start()
        self._pair.promote()
        self._pair.restore_standby()

    def lose_redis(self):
        self._redis.kill()
        self._linger()
        self._redis.start()

    def cut_the_connections(self):
        for _ in range(3):
            self._pair.primary.wire.cut()
            self.wait_for_answers(20)

    def silence_the_connections(self):
        self._silence(only_answers=False)

    def lose_the_answers_of_postgres(self):
        self._silence(only_answers=True)

    def make_postgres_read_only(self):
        self._pair.primary.set(default_transaction_read_only="on")
        self._linger()
        self._pair.primary.set(default_transaction_read_only="off")

    def fill_the_disk(self):
        psql(self._pair.primary.url, FILL_DISK)
        self._linger()
        psql(self._pair.primary.url, FREE_DISK)

    def step_a_clock(self):
        self.step(self._rng.choice([-_DAY_AND_MORE, -3600, -5, 5, 20]))

    def step(self, seconds):
        clock = self._rng.choice(self._clocks)
        for offset in (seconds, 0):
            clock.set(datetime.fromtimestamp(offset, UTC))
            self.wait_for_answers(200)

    def _silence(self, only_answers):
        self._pair.primary.wire.forget(only_answers)
        self.wait_for_answers(300)
        # In the end, Postgres's own keep-alive would find them dead.
        self._pair.primary.wire.cut()

    def _linger(self):
        time.sleep(self._rng.uniform(0.3, 1.5))

    ALL = (
        kill_a_worker,
        kill_a_replica,
        stop_postgres_at_once,
        promote_the_standby,
        lose_redis,
        cut_the_connections,
        silence_the_connections,
        lose_the_answers_of_postgres,
        make_postgres_read_only,
        fill_the_disk,
        step_a_clock,
    )


def fault_run(folder, operations, faults, seed, command=stepped.COMMAND, tell=lambda line: None):
    rng, record, done = random.Random(seed), Record(), Counter()
    with ExitStack() as stack:
        pair = stack.enter_context(replicated(folder))
        redis = stack.enter_context(RedisServer(folder))
        replicas = _start_replicas(stack, folder, command, pair, redis)
        mishaps, stopped = Faults(rng, record, pair, redis, replicas), threading.Event()
        ports = [replica.port for replica in replicas]
        with ThreadPoolExecutor(AD_SERVERS) as pool, ExitStack() as traffic:
            traffic.callback(stopped.set)
            servers = [
                AdServer(seed * AD_SERVERS + n, ports, KEY, record) for n in range(AD_SERVERS)
            ]
            running = [pool.submit(server.run, stopped) for server in servers]
            rounds = (rng.sample(Faults.ALL, len(Faults.ALL)) for _ in itertools.count())
            gap = operations / (faults + 1)
            for n, fault in zip(range(faults), itertools.chain.from_iterable(rounds), strict=False):
                due = gap * (n + rng.uniform(0.5, 1.2)) - len(record.answered)
                mishaps.wait_for_answers(max(due, gap / 4))
                tell(f"{len(record.answered):,} answered; fault {n + 1}: {fault.__name__}")
                fault(mishaps)
                done[fault.__name__] += 1
            mishaps.wait_for_answers(max(operations - len(record.answered), gap / 4))
            # Only now, because pruning then waits a day for the events that this dates.
            mishaps.step(_DAY_AND_MORE)
        for server in running:
            server.result()
        for replica in replicas:
            replica.stop()

        tell("checking the records, and auditing")
        url = pair.primary.url
        broken = check(record, url) + _audit(url)
        logs = (line for replica in replicas for line in replica.errors.splitlines())
        broken += [f"a replica logged {line}" for line in logs if '"exception"' in line]
        pruned = int(psql(url, "SELECT count(*) FROM pruned_decisions"))
    answered, unanswered = len(record.answered), len(record.unanswered)
    return FaultRun(answered, unanswered, done, pruned, len(record.unknown), broken)


def _start_replicas(stack, folder, command, pair, redis):
    settings = {
        "database_url": pair.url,
        "database_timeout_seconds": 4,
        "redis_url": redis.url,
        "admin_key": KEY,
        # A limit that is never reached puts Redis on the path of every request.
        "rate_limit": 10**6,
    }
    replicas = [
        Service(folder, command=command, workers=n, test_clock=folder / f"clock-{n}", **settings)
        for n in (2, 1)
    ]
    for replica in replicas:
        stack.callback(replica.launch().stop)
    for replica in replicas:
        replica.ready()
    psql(pair.primary.url, *KEEP_WHAT_IS_PRUNED)
    with connect(replicas[0], KEY) as http:
        for portfolio in PORTFOLIOS:
            ok(http.post("/portfolios", json=portfolio), 201)
    return replicas


def _audit(url):
    command, env = [*NEXTARM, "audit", "--sample", "5000"], environment(database_url=url)
    audit = subprocess.run(command, env=env, capture_output=True, text=True)
    return [audit.stdout + audit.stderr] if audit.returncode else []

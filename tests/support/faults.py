"""The fault run: real traffic through two replicas, while processes are killed at random."""

import itertools
import random
import signal
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass

import psutil

from nextarm.store.embedded import embedded_postgres
from tests.support.api import connect, ok
from tests.support.servers import NEXTARM, RedisServer, Service, psql, run_nextarm, wait_until
from tests.support.traffic import PORTFOLIOS, AdServer, Record, check

KEY = "the-key-of-the-fault-run"
AD_SERVERS = 16


@dataclass
class FaultRun:
    operations: int
    unanswered: int
    faults: Counter
    broken_promises: list


class Faults:
    """Each ends only processes that this run started."""

    def __init__(self, data_dir, database_url, redis, supervised, lone):
        self._data_dir, self._url, self._redis = data_dir, database_url, redis
        self._supervised, self._lone = supervised, lone

    def kill_a_worker(self, rng):
        wait_until(lambda: len(self._supervised.workers()) == 2, seconds=120)
        rng.choice(self._supervised.workers()).kill()

    def kill_a_replica(self, rng):
        self._lone.ready().kill()
        self._lone.launch()

    def stop_postgres_at_once(self, rng):
        pid = (self._data_dir / "postgres" / "postmaster.pid").read_text().split()[0]
        postmaster = psutil.Process(int(pid))
        postmaster.send_signal(signal.SIGQUIT)
        wait_until(lambda: not postmaster.is_running() and self._postgres_answers(), seconds=120)

    def lose_redis(self, rng):
        self._redis.kill()
        time.sleep(rng.uniform(0.1, 1))
        self._redis.start()

    def _postgres_answers(self):
        with suppress(RuntimeError):
            return psql(self._url, "SELECT 1")
        return False

    ALL = (kill_a_worker, kill_a_replica, stop_postgres_at_once, lose_redis)


def fault_run(folder, operations, faults, seed, command=NEXTARM):
    rng, record, done = random.Random(seed), Record(), Counter()
    with ExitStack() as stack:
        url = stack.enter_context(embedded_postgres(folder / "data"))
        redis = stack.enter_context(RedisServer(folder))
        # A rate limit that is never reached puts Redis on the path of every request.
        settings = {
            "database_url": url,
            "redis_url": redis.url,
            "admin_key": KEY,
            "rate_limit": 10**6,
        }
        replicas = [Service(folder, "--workers", n, command=command, **settings) for n in (2, 1)]
        for replica in replicas:
            stack.callback(replica.launch().stop)
        ports = [replica.ready().port for replica in replicas]
        for portfolio in PORTFOLIOS:
            ok(connect(replicas[0], KEY).post("/portfolios", json=portfolio), 201)

        stopped, mishaps = threading.Event(), Faults(folder / "data", url, redis, *replicas)
        with ThreadPoolExecutor(AD_SERVERS) as pool, ExitStack() as traffic:
            traffic.callback(stopped.set)
            servers = [
                AdServer(seed * AD_SERVERS + n, ports, KEY, record) for n in range(AD_SERVERS)
            ]
            running = [pool.submit(server.run, stopped) for server in servers]

            def after(count):
                goal = len(record.answered) + count
                wait_until(lambda: len(record.answered) >= goal, seconds=300, every=0.01)

            rounds = (rng.sample(Faults.ALL, len(Faults.ALL)) for _ in itertools.count())
            for fault in itertools.islice(itertools.chain.from_iterable(rounds), faults):
                after(operations / (faults + 1) * rng.uniform(0.5, 1.2))
                fault(mishaps, rng)
                done[fault.__name__] += 1
            after(max(operations - len(record.answered), operations / (faults + 1)))
        for server in running:
            server.result()
        for replica in replicas:
            replica.stop()

        broken = check(record, url)
        audit = run_nextarm("audit", "--sample", 5000, database_url=url)
        broken += [audit.stdout + audit.stderr] if audit.returncode else []
    return FaultRun(len(record.answered), len(record.unanswered), done, broken)

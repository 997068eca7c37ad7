"""Spreading seeded runs over local cores or a Dask cluster.

    with open_workers(scheduler) as workers:
        jobs = [partial(work, data, chunk) for chunk in split_runs(runs, seed, size=100)]
        results = list(run_jobs(workers, jobs, advance))

A run's seed depends only on its number, and results come back in the order of the jobs, so neither
the number of cores nor the place where a job ran can change a result.
"""

import multiprocessing
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import metadata
from typing import TypeVar

import numpy as np

from nextarm.bandit.arms import Integers
from nextarm.bandit.draws import child_seed
from nextarm.errors import NextarmError

Result = TypeVar("Result")

_CLUSTER_TIMEOUT_SECONDS = 10


@dataclass(frozen=True, slots=True)
class Chunk:
    """Some consecutive runs of a job."""

    seed: int
    runs: range

    def seeds(self) -> Integers:
        """One independent seed for each run, in [0, 2^63)."""
        return np.array([child_seed(self.seed, run) for run in self.runs], np.int64)


def split_runs(runs: int, seed: int, size: int) -> list[Chunk]:
    """`runs` runs in chunks of at most `size`."""
    if not 0 <= seed < 2**63:
        raise NextarmError(f"the seed must be from 0 to 2^63 - 1, and is {seed}")
    return [Chunk(seed, range(first, min(first + size, runs))) for first in range(0, runs, size)]


@contextmanager
def open_workers(
    scheduler: str | None = None, *, cores: int | None = None, processes: bool = False
) -> Iterator[Executor]:
    """The Dask cluster at `scheduler`, or else this machine's cores.

    Local workers are threads, which suit kernels. Ask for `processes` if the jobs hold the GIL.
    """
    if scheduler is not None:
        with _open_cluster(scheduler) as cluster:
            yield cluster
        return
    cores = cores or _count_cores()
    # A forked child would inherit locks that other threads hold.
    spawn = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(cores, spawn) if processes else ThreadPoolExecutor(cores)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def run_jobs(
    workers: Executor,
    jobs: Sequence[Callable[[], Result]],
    advance: Callable[[float, float], None] | None = None,
) -> Iterator[Result]:
    """Each job's result, in order, with a call of `advance(done, total)` for each.

    A job that may leave this process must pickle, as a `partial` of a module's function does.
    """
    futures = deque(workers.submit(job) for job in jobs)
    for done in range(1, len(jobs) + 1):
        result = futures.popleft().result()
        if advance:
            advance(done, len(jobs))
        yield result


def _count_cores() -> int:
    # A container may be allowed fewer cores than its host has.
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _open_cluster(address: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise NextarmError("--scheduler needs Dask; install nextarm's `dask` extra") from None
    try:
        client = distributed.Client(address, timeout=_CLUSTER_TIMEOUT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise NextarmError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CLUSTER_TIMEOUT_SECONDS)
        except TimeoutError:
            raise NextarmError(f"the Dask cluster at {address} has no workers") from None
        version = metadata.version("nextarm")
        for worker, theirs in client.run(metadata.version, "nextarm", on_error="return").items():
            if theirs != version:
                raise NextarmError(f"install nextarm {version} on the Dask worker at {worker}")
        yield client.get_executor(pure=False)

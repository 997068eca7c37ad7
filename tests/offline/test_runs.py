import threading
from functools import partial

import numpy as np
import pytest

from nextarm.errors import NextarmError
from nextarm.offline.runs import open_workers, run_jobs, split_runs


def all_seeds(runs, seed, size):
    return np.concatenate([chunk.seeds() for chunk in split_runs(runs, seed, size)]).tolist()


def test_a_run_has_its_own_seed_however_the_runs_are_split():
    seeds = all_seeds(100, 7, 100)
    assert all_seeds(100, 7, 3) == seeds
    assert len({*seeds, *all_seeds(100, 8, 100)}) == 200


@pytest.mark.parametrize("seed", [-1, 2**63])
def test_a_seed_out_of_range_is_refused(seed):
    with pytest.raises(NextarmError, match="seed"):
        split_runs(1, seed, 1)


def test_results_keep_the_order_of_the_jobs_when_a_later_one_ends_first():
    second_ran, steps = threading.Event(), []
    jobs = [partial(second_ran.wait, 60), second_ran.set]
    with open_workers(cores=2) as workers:
        results = list(run_jobs(workers, jobs, lambda *step: steps.append(step)))
    assert results == [True, None]
    assert steps == [(1, 2), (2, 2)]


def test_jobs_can_run_in_processes():
    with open_workers(cores=1, processes=True) as workers:
        assert list(run_jobs(workers, [partial(pow, 2, n) for n in range(3)])) == [1, 2, 4]


def test_a_failed_job_raises_its_error():
    with open_workers() as workers, pytest.raises(ZeroDivisionError):
        list(run_jobs(workers, [partial(divmod, 1, 0)]))


def test_a_malformed_scheduler_address_is_named():
    with pytest.raises(NextarmError, match="nonsense://"), open_workers("nonsense://"):
        pass

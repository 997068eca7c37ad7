"""The time of one decision called from Python, beside its peers and as the problem grows.

Run it as `python -m benchmarks.kernels`. The peers are in the `peers` dependency group.
"""

import math
import sys
import time
import timeit
from collections.abc import Callable
from importlib.util import find_spec
from itertools import count
from pathlib import Path

import numpy as np

from benchmarks.table import Row, at_least, at_most, print_rows
from nextarm.bandit.arms import Arms
from nextarm.bandit.bounds import lagrangian
from nextarm.bandit.forecast import forecast
from nextarm.bandit.hindsight import expected_best_ratio
from nextarm.bandit.policies import POLICIES
from nextarm.ledger.beliefs import build_arms
from nextarm.store.portfolio_file import read_portfolio

PORTFOLIO = read_portfolio(Path(__file__).parents[1] / "examples" / "ipinyou.yaml")
ARMS = build_arms(PORTFOLIO.campaigns)
ROUNDS, ROUND_SECONDS = 9, 0.05

Call = Callable[[], object]


def microseconds(*calls: Call) -> list[float]:
    """Each call's mean time in its best round. They take turns, so that they share any noise."""
    for call in calls:
        call()
    repeats = [math.ceil(ROUND_SECONDS * 10 / timeit.timeit(call, number=10)) for call in calls]
    rounds = [
        [timeit.timeit(call, number=n) / n for call, n in zip(calls, repeats, strict=True)]
        for _ in range(ROUNDS)
    ]
    return (np.min(rounds, axis=0) * 1e6).tolist()


def decision(name: str, arms: Arms = ARMS, plays: float | None = None) -> Call:
    """With the example's budget, or with one that buys this many of the cheapest plays."""
    budget = float(plays * arms["price"].min() if plays else PORTFOLIO.budget_micros)
    policy, seeds = POLICIES[name], count()
    return lambda: policy.choose(arms, budget, math.inf, next(seeds))


def campaigns(number: int) -> Arms:
    """The example's campaigns over and over, each with a click-through rate of its own."""
    arms = np.resize(ARMS, number)
    arms["beta"] *= np.random.default_rng(0).uniform(0.8, 1.25, number)
    return arms


def mabwiser() -> Call:
    from mabwiser.mab import MAB, LearningPolicy

    arms = list(range(len(ARMS)))
    bandit = MAB(arms, LearningPolicy.ThompsonSampling(), seed=0)
    bandit.fit(arms * 2, [0] * len(arms) + [1] * len(arms))
    return bandit.predict


def river() -> Call:
    from river import bandit, proba

    arms, policy = list(range(len(ARMS))), bandit.ThompsonSampling(proba.Beta(), seed=0)
    for arm in arms:
        policy.update(arm, False)
        policy.update(arm, True)
    return lambda: policy.pull(arms)


def vowpalwabbit() -> Call:
    from vowpalwabbit import Workspace

    workspace = Workspace(f"--cb_explore {len(ARMS)} --quiet")
    workspace.learn("1:0:0.5 | shared")
    return lambda: workspace.predict("| shared")


def peer_rows() -> list[Row]:
    peers = {"mabwiser": mabwiser, "river": river, "vowpalwabbit": vowpalwabbit}
    for name in [name for name in peers if find_spec(name) is None]:
        print(f"skipped the comparison with {name}, which is not installed", file=sys.stderr)
        del peers[name]
    if "mabwiser" not in peers:
        return []
    calls = {name: decision(name) for name in ("gittins", "bts", "irs-fh", "irs-index")}
    calls |= {name: make() for name, make in peers.items()}
    times = dict(zip(calls, microseconds(*calls.values()), strict=True))
    theirs = ", ".join(f"{name} {times[name]:.1f} µs" for name in peers)

    details = {name: f"{times[name]:.1f} µs" for name in times}
    quick = [
        at_least(
            f"{name}, speed over MABWiser's", times["mabwiser"] / times[name], 3, details[name]
        )
        for name in ("gittins", "bts", "irs-fh")
    ]
    slowness, detail = times["irs-index"] / times["mabwiser"], f"{details['irs-index']}; {theirs}"
    return [*quick, at_most("irs-index, time over MABWiser's", slowness, 2, detail)]


def growth_row(label: str, larger: Call, smaller: Call, most: float) -> Row:
    slow, quick = microseconds(larger, smaller)
    detail = f"{slow:,.1f} µs over {quick:,.1f} µs"
    return at_most(label, slow / quick, most, detail)


def outlook_rows() -> list[Row]:
    """For campaigns that all differ, with ten plays each to spend."""
    some, many = campaigns(1_000), campaigns(10_000)
    budget = 10 * float(some["price"].sum())
    ceiling = budget * expected_best_ratio(some)
    took = seconds(lambda: lagrangian.bound(some, budget, ceiling, 1.0))
    small = seconds(lambda: forecast("irs-index", ARMS, PORTFOLIO.budget_micros, math.inf, 0))
    large = seconds(lambda: forecast("irs-index", many, 10 * budget, math.inf, 0))
    detail = f"{large:.1f} s over {small:.1f} s"
    return [
        at_most("Lagrangian bound, 1,000 campaigns, over 3 s", took / 3, 1, f"{took:.1f} s"),
        at_most("forecast, 10,000 campaigns over 6", large / small, 10, detail),
    ]


def seconds(call: Call) -> float:
    """Of the processor, once the kernels are loaded."""
    return min(timeit.repeat(call, timer=time.process_time, repeat=2, number=1))


def rows() -> list[Row]:
    found = peer_rows()
    for name in ("irs-index", "irs-v-zero"):
        larger, smaller = (decision(name, plays=plays) for plays in (1e9, 1e3))
        found.append(growth_row(f"{name}, 10^9 plays over 10^3", larger, smaller, 4))
    for name in ("irs-index", "gittins"):
        larger, smaller = (decision(name, campaigns(number), 1e6) for number in (1_000, 100))
        found.append(growth_row(f"{name}, 1,000 campaigns over 100", larger, smaller, 12))
    return found + outlook_rows()


if __name__ == "__main__":
    print_rows(rows())

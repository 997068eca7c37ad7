"""Replay's lifts on real reports, and how often its intervals cover a known truth.

.venv/bin/python -m benchmarks.replay [--only whole|speed|lifts|coverage] [--logs 1000]
"""

import argparse
import json
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.sample_logs import REAL, account_log, daily_log, play_log, real_accounts
from nextarm.offline.fit.model import Choices
from nextarm.offline.replay.evaluate import replay_log
from nextarm.offline.replay.result import Interval
from nextarm.offline.replay.settings import ReplaySettings
from nextarm.offline.replay.whole import replay_whole_budget

REPORTS = ("google_au_daily", "bing_api_daily", "meta_api_daily")
POLICIES = ("irs-index", "bts", "gittins", "greedy")

Trial = Iterator[tuple[str, Interval | None, float]]

# Campaigns, days, orders in all, and the spread of the campaigns' log sizes.
SYNTHETIC = {
    "rare conversions": (8, 150, 160, 1.0),
    "three campaigns": (3, 120, 600, 0.7),
    "thirty campaigns": (30, 90, 2000, 1.0),
    "very unequal sizes": (10, 120, 1000, 2.0),
}


def print_whole_budget() -> None:
    print("| Revenue lift | Buying | e = 0.5 | e = 0.7 | e = 0.9 | A quarter, no curve |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, log in real_accounts():
        for objective in ("value", "clicks"):
            found = replay_log(log, ReplaySettings(["irs-index"], choices=Choices(objective)))
            lifts = [each["value"] for each in found.whole.lifts["irs-index"].values()]
            cells = ["{:.3f} ({:.2f} to {:.2f})".format(*each) for each in lifts]
            part = f"{found.policies['irs-index'].lift.value:.2f}" if objective == "value" else ""
            print(f"| {name} | {objective} | {' | '.join(cells)} | {part} |", flush=True)
    settings = ReplaySettings(["irs-index"], choices=Choices("value"), runs=1)
    for name, shape in SYNTHETIC.items():
        runs = (replay_whole_budget(account_log(seed, *shape), settings) for seed in range(10))
        lifts = [[each["value"].value for each in run.lifts["irs-index"].values()] for run in runs]
        cells = [f"{np.mean(each):.3f} (least {min(each):.2f})" for each in np.transpose(lifts)]
        print(f"| {name}, 10 accounts | value | {' | '.join(cells)} | |", flush=True)


def print_speed() -> None:
    log = account_log(0, 100, 900, 100_000)
    start = time.perf_counter()
    replay_log(log, ReplaySettings(choices=Choices("value")))
    print(f"\n100 campaigns over 900 days, by default: {time.perf_counter() - start:.0f} s\n")


def print_lifts() -> None:
    print("| Report | Policy | Lift | 95% interval | Seconds |\n| --- | --- | --- | --- | --- |")
    for report in REPORTS:
        if not (path := REAL / f"{report}.csv").exists():
            print(f"skipped {report}; NEXTARM_TEST_DATA names its folder", file=sys.stderr)
            continue
        for policy in POLICIES:
            command = [sys.executable, "-m", "nextarm", "replay", str(path), "--policy", policy]
            start = time.perf_counter()
            done = subprocess.run([*command, "--json"], capture_output=True, check=True)
            seconds, result = f"{time.perf_counter() - start:.1f}", json.loads(done.stdout)
            print_lift(report, policy, result["policies"][policy], seconds)
        for name in ("even", "hindsight"):
            print_lift(report, name, result["references"][name], "")


def print_lift(report: str, name: str, found: dict[str, float], seconds: str) -> None:
    interval = f"{found['low']:.2f} to {found['high']:.2f}"
    print(f"| {report} | {name} | {found['lift']:.3f} | {interval} | {seconds} |", flush=True)


def try_plays(scale: float, seed: int) -> Trial:
    """`even` on 5,000 impressions that favour the best of five campaigns ten to one."""
    rates, chances = scale * np.array([2, 1.5, 1, 1, 0.5]), [0.5, 0.25, 0.1, 0.1, 0.05]
    log = play_log(rates, chances, 5000, seed)
    found = replay_log(log, ReplaySettings(["even"], runs=1)).policies["even"]
    for name in ("ips", "snips", "dr", "rejection"):
        yield name, found.estimates.get(name), rates.mean()
    yield "lift", found.lift, rates.mean() / (rates @ chances)


def try_report(drift: float, seed: int) -> Trial:
    """One run of `irs-index` over 90 days of five campaigns whose clicks vary five times more
    than Poisson's. The truth is what its spending would buy at the true rates.
    """
    wander = np.random.default_rng([seed, 1]).normal(0, drift, (90, 5)).cumsum(axis=0)
    rates = np.array([0.7, 0.6, 0.5, 0.4, 0.3]) * np.exp(wander)
    log = daily_log(rates, dispersion=5, seed=seed)
    replay = replay_log(log, ReplaySettings(["irs-index"], runs=1, seed=seed, whole_budget=False))
    found, logged = replay.policies["irs-index"], replay.references["logged"]
    yield "lift", found.lift, (found.spend * rates).sum() / (logged.spend * rates).sum()


TRIALS: dict[str, Callable[[int], Trial]] = {
    "plays, 1.6% clicked": partial(try_plays, 0.01),
    "plays, 16% clicked": partial(try_plays, 0.1),
    "report, steady rates": partial(try_report, 0.0),
    "report, rates drift 5% a day": partial(try_report, 0.05),
}


def print_coverage(logs: int) -> None:
    print("\n| Logs | Figure | Intervals given | Cover the truth |\n| --- | --- | --- | --- |")
    for title, trial in TRIALS.items():
        hits = defaultdict(list)
        for seed in range(logs):
            for name, interval, truth in trial(seed):
                if interval:
                    hits[name].append(interval.low <= truth <= interval.high)
        for name, each in hits.items():
            print(f"| {title} | {name} | {len(each)} | {np.mean(each):.1%} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["whole", "speed", "lifts", "coverage"])
    parser.add_argument("--logs", type=int, default=1000, help="synthetic logs of each kind")
    arguments = parser.parse_args()
    parts = {
        "whole": print_whole_budget,
        "speed": print_speed,
        "lifts": print_lifts,
        "coverage": partial(print_coverage, arguments.logs),
    }
    for name in [arguments.only] if arguments.only else parts:
        parts[name]()


if __name__ == "__main__":
    main()

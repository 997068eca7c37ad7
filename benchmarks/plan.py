"""What weekly plans would have gained by their model, how well they forecast, and what one costs.

.venv/bin/python -m benchmarks.plan
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.replay import SYNTHETIC
from benchmarks.sample_logs import account_log, real_accounts
from nextarm.offline.logs.log import Log
from nextarm.offline.plan.planning import make_plan
from nextarm.offline.plan.record import Record, Week
from nextarm.offline.plan.settings import PlanSettings

HEADER = (
    "Revenue",
    "Weeks",
    "Lift at e = 0.5, 0.7, 0.9",
    "At 0.7, heeding budgets",
    "In the 80% range",
    "Forecast's error",
    "Last week's rate's",
)


def record_of(log: Log) -> Record:
    return make_plan(log, PlanSettings("value")).record


def error(weeks: list[Week], guess: Callable[[Week], float]) -> str:
    """The absolute errors as a share of the outcomes."""
    missed = sum(abs(guess(week) - week.outcome) for week in weeks)
    return f"{missed / sum(week.outcome for week in weeks):.0%}"


def print_row(name: str, records: list[Record], heeding: Record | None = None) -> None:
    weeks = [week for record in records for week in record.weeks]
    lifts = np.mean([list(record.lifts.values()) for record in records], axis=0)
    cells = (
        name,
        str(len(weeks)),
        ", ".join(f"{lift:.3f}" for lift in lifts),
        f"{heeding.lifts[0.7]:.3f}" if heeding else "",
        f"{sum(record.held for record in records) / len(weeks):.0%}",
        error(weeks, lambda week: week.expected.value),
        error(weeks, lambda week: week.at_last_weeks_rate),
    )
    print(f"| {' | '.join(cells)} |", flush=True)


def print_records() -> None:
    print(f"| {' | '.join(HEADER)} |\n|{' --- |' * len(HEADER)}")
    real = []
    for name, log in real_accounts():
        # The market lets any campaign take more, so the first figures leave budgets out too.
        real.append(record_of(replace(log, rows=log.rows.drop("budget", strict=False))))
        print_row(name, real[-1:], record_of(log) if log.has("budget") else None)
    if real:
        print_row("all the real reports", real)
    for name, shape in SYNTHETIC.items():
        print_row(name, [record_of(account_log(seed, *shape)) for seed in range(10)])


def print_cost(name: str, *words: object) -> None:
    """Of one command, from start to exit. The memory is its own, without the database's."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "nextarm", "plan", *map(str, words)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"| {name} | {time.perf_counter() - start:.1f} s | {megabytes:,.0f} MB |", flush=True)


def print_costs() -> None:
    print("\n| 100 campaigns over 900 days | Time | Peak memory |\n| --- | --- | --- |")
    rows = account_log(0, 100, 907, 100_000).rows.rename({"time": "date", "value": "revenue"})
    rows = rows.with_columns(pl.col("date") - timedelta(1000))
    with tempfile.TemporaryDirectory() as folder:
        first, second = Path(folder) / "first.csv", Path(folder) / "second.csv"
        rows.head(900 * 100).write_csv(first, datetime_format="%Y-%m-%d")
        rows.tail(30 * 100).write_csv(second, datetime_format="%Y-%m-%d")
        portfolio = "--portfolio", "large", "--data-dir", Path(folder) / "data"
        print_cost("Without a portfolio", first)
        print_cost("Into a new portfolio, in a new embedded database", first, *portfolio)
        print_cost("The next week's 30 days, into that portfolio", second, *portfolio)


if __name__ == "__main__":
    print_records()
    print_costs()

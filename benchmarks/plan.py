"""What weekly plans would have gained, how well they forecast, and how long one takes.

.venv/bin/python -m benchmarks.plan
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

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


def print_speed() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "report.csv"
        rows = account_log(0, 100, 900, 100_000).rows.rename({"time": "date", "value": "revenue"})
        rows.write_csv(path, datetime_format="%Y-%m-%d")
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "nextarm", "plan", path], capture_output=True, check=True
        )
    print(f"\n`nextarm plan` on 100 campaigns over 900 days: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    print_records()
    print_speed()

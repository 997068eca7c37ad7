"""Twelve weeks of following `nextarm plan`, whose own file sets each next week's budgets.

.venv/bin/python -m benchmarks.weekly [ACCOUNTS_OF_EACH_KIND]
"""

import json
import sys
import tempfile
import uuid
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
from typer.testing import CliRunner

from benchmarks.weekly_market import DAYS, DAYS_BEFORE, KINDS, WEEKS, Kind, Market
from nextarm.cli.app import app
from nextarm.store.embedded import embedded_postgres

# From a report to the file for Google Ads Editor, and the total that the plan intends.
Planner = Callable[[Path], tuple[bytes, float]]
# A smaller gain than this is none to speak of.
LEAST_GAIN = 0.02
# The planner's constants were chosen on the seeds before this one.
FIRST_SEED = 3000
PORTFOLIO, ALONE = "With --portfolio", "Without it"
SAME_TOTAL, BUDGET_COLUMN = "With --daily-budget only", "With a budget column only"
HEADER = (
    *("Revenue", "Worst account", "Best possible", "Share of the gain"),
    *("Spend", "Worst account", "Weeks within 3%", "Last week"),
)


class Run(NamedTuple):
    # Expected revenue, over that of leaving the budgets alone.
    revenue: float
    best: float
    # Each week's, over the total that the first plan intended.
    spend: np.ndarray


def command(*flags: str) -> Planner:
    def plan(report: Path) -> tuple[bytes, float]:
        file = report.with_name("budgets.csv")
        words = ["plan", str(report), "--format", "google", "-o", str(file), "--json", *flags]
        printed = CliRunner().invoke(app, words, catch_exceptions=False).stdout
        return file.read_bytes(), json.loads(printed)["intended_total"]

    return plan


def follow(market: Market, plan: Planner, ignored_week: int, *, with_budgets: bool = False) -> Run:
    market.run(DAYS_BEFORE)
    weeks, totals, days = [], [], slice(DAYS_BEFORE, DAYS)
    alone, best = (
        market.expected(each, days)[1].sum() for each in (market.budgets, market.best_budgets(days))
    )
    with tempfile.TemporaryDirectory() as folder:
        for week in range(WEEKS):
            market.write_report(report := Path(folder) / "report.csv", with_budgets=with_budgets)
            file, total = plan(report)
            if week != ignored_week:
                market.apply(file)
            totals.append(total)
            weeks.append(market.run(7))
    spend, revenue = np.transpose(weeks)
    return Run(revenue.sum() / alone, best / alone, spend / 7 / totals[0])


def print_row(name: str, runs: list[Run]) -> None:
    revenue, best = np.mean([run[:2] for run in runs], axis=0)
    spend = np.array([run.spend for run in runs]) - 1
    whole = spend.mean(axis=1)
    cells = (
        name,
        f"{revenue:.3f}",
        f"{min(run.revenue for run in runs):.3f}",
        f"{best:.3f}",
        f"{(revenue - 1) / (best - 1):.0%}" if best - 1 >= LEAST_GAIN else "",
        f"{whole.mean():+z.1%}",
        f"{whole[np.abs(whole).argmax()]:+z.1%}",
        f"{np.mean(np.abs(spend) <= 0.03):.0%}",
        f"{spend[:, -1].mean():+z.1%}",
    )
    print(f"| {' | '.join(cells)} |", flush=True)


def keeping_the_first_total() -> Planner:
    flags: list[str] = []

    def plan(report: Path) -> tuple[bytes, float]:
        file, total = command(*flags)(report)
        flags[:] = ["--daily-budget", str(total)]
        return file, total

    return plan


def run_one(way: str, url: str, kind: Kind, seed: int) -> Run:
    """The plan is ignored in one of the first six weeks, while there is most to gain."""
    planner = {
        PORTFOLIO: command("--portfolio", uuid.uuid4().hex, "--database-url", url),
        SAME_TOTAL: keeping_the_first_total(),
    }.get(way, command())
    return follow(Market(kind, seed), planner, seed % 6, with_budgets=way == BUDGET_COLUMN)


def main(accounts: int = 30) -> None:
    seeds = range(FIRST_SEED, FIRST_SEED + accounts)
    with (
        tempfile.TemporaryDirectory() as folder,
        embedded_postgres(Path(folder)) as url,
        ProcessPoolExecutor(mp_context=get_context("spawn")) as pool,
    ):
        for way in (PORTFOLIO, ALONE, SAME_TOTAL, BUDGET_COLUMN):
            print(f"\n| {' | '.join((way, *HEADER))} |\n|{' --- |' * (len(HEADER) + 1)}")
            for name, kind in KINDS.items():
                print_row(name, list(pool.map(partial(run_one, way, url, kind), seeds)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

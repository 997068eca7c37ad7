"""The regret of every policy and bound on the paper's four instances, as Markdown tables.

Run it as `python -m benchmarks.regret`. `--scale 0.1` makes a tenth of the runs.
"""

from concurrent.futures import Executor
from pathlib import Path
from typing import Annotated

import typer

from nextarm.bandit.policies import BASELINES
from nextarm.cli.output import AsJson, print_json, progress
from nextarm.offline.runs import open_workers
from nextarm.offline.simulate.results import Experiment, Point
from nextarm.offline.simulate.running import simulate
from nextarm.offline.simulate.tables import figure
from nextarm.store.portfolio_file import read_portfolio

EXAMPLES = Path(__file__).parents[1] / "examples"
BOUNDS_WORK = 20

QUICK = {"bts": 50_000, "irs-fh": 50_000}
RANDOM_COST = {"irs-v-zero": 20_000, "irs-index": 20_000, "irs-v-zero-s": 20_000}
RANDOM_COST |= {"irs-index-s": 20_000, **QUICK}
COMMON = {**QUICK, "gittins": 50_000, **dict.fromkeys(BASELINES, 10_000)}

# The runs of each policy on each instance. Slow policies get fewer.
SERVICE_RULE = {
    "two-arms": {
        **COMMON,
        **{"irs-v-zero": 50_000, "irs-v-emax": 3_000, "irs-index": 50_000, "optimal": 2},
    },
    "five-arms": {**COMMON, "irs-v-zero": 2_000, "irs-index": 5_000},
    "ipinyou": {**COMMON, "irs-v-zero": 50_000, "irs-v-emax": 3_000, "irs-index": 50_000},
    "random-cost": {**COMMON, **RANDOM_COST, "irs-v-emax": 1_000},
}
PAPER_RULE = {"two-arms": QUICK, "five-arms": QUICK, "ipinyou": QUICK, "random-cost": RANDOM_COST}


def measure(
    instance: str, runs: dict[str, int], is_paper_rule: bool, scale: float, workers: Executor
) -> Point:
    portfolio = read_portfolio(EXAMPLES / f"{instance}.yaml")
    points = []
    for count in sorted(set(runs.values())):
        experiment = Experiment(
            policies=tuple(name for name in runs if runs[name] == count),
            budgets_micros=(portfolio.budget_micros,),
            runs=max(int(count * scale), 2),
            stops_at_overrun=is_paper_rule,
            # Only the first bounds under the service's rule are shown.
            bounds_work=1 if points or is_paper_rule else max(BOUNDS_WORK * scale, 1),
        )
        with progress(f"{instance}, {experiment.runs:,} runs") as advance:
            points += simulate(portfolio, experiment, workers, advance).points
    for later in points[1:]:
        points[0].scores.update(later.scores)
    return points[0]


def regret_cells(point: Point) -> dict[str, str]:
    cells = {}
    for name, score in sorted(point.scores.items(), key=lambda item: item[1].regret):
        cut = point.cut(name)
        shown = "" if cut is None or name in BASELINES else f" ({cut:.0%})"
        cells[f"`{name}`"] = figure(score.regret, score.stderr) + shown
    return cells


def bound_cells(point: Point) -> dict[str, str]:
    ceiling, *others = point.bounds.values
    bts = point.bounds.values[ceiling]
    cells = {"W^BTS, in clicks": figure(bts.value, bts.stderr)}
    # The Lagrangian bound can lie above W^BTS, and then says nothing.
    for name in [name for name in others if point.least_regret(name) >= 0]:
        cells[f"`{name}`"] = figure(point.least_regret(name), point.bounds.values[name].stderr)
    return cells


def print_table(title: str, columns: dict[str, dict[str, str]]) -> None:
    print(f"\n| {title} | {' | '.join(columns)} |\n|{' --- |' * (len(columns) + 1)}")
    for label in dict.fromkeys(label for cells in columns.values() for label in cells):
        print(f"| {label} | {' | '.join(cells.get(label, '') for cells in columns.values())} |")


def main(
    scale: Annotated[float, typer.Option(min=0, help="Multiplies every number of runs.")] = 1.0,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask cluster.")] = None,
    as_json: AsJson = False,
) -> None:
    with open_workers(scheduler) as workers:
        served, paper = (
            {
                name: measure(name, runs, rule is PAPER_RULE, scale, workers)
                for name, runs in rule.items()
            }
            for rule in (SERVICE_RULE, PAPER_RULE)
        )
    if as_json:
        rules = {"service": served, "paper": paper}
        print_json(
            {rule: {name: rules[rule][name].describe() for name in served} for rule in rules}
        )
        return
    print_table("Regret", {name: regret_cells(point) for name, point in served.items()})
    print_table("Least regret", {name: bound_cells(point) for name, point in served.items()})
    print_table(
        "The paper's stop rule", {name: regret_cells(point) for name, point in paper.items()}
    )


if __name__ == "__main__":
    typer.run(main)

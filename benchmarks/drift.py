"""How often a forecast's allowance for drift holds what real accounts went on to get.

Run it as `python -m benchmarks.drift REPORT…`. From each day of a report, the clicks of the days
ahead are forecast from the money that was really spent, at each campaign's faded rate so far.
"""

from pathlib import Path

import numpy as np
import typer

from nextarm.beliefs.drift import outcome_range
from nextarm.offline.logs.daily import Daily
from nextarm.offline.logs.reading import read_log

HALF_LIFE_DAYS, FIRST_DAY, DAYS_AHEAD = 7, 10, (1, 7, 28)
# A campaign with fewer faded clicks has no rate to speak of.
FEWEST_CLICKS = 5


def coverage(daily: Daily, ahead: int) -> str:
    low, high = outcome_range(np.ones(20_000), ahead, HALF_LIFE_DAYS, 0)
    held = []
    for day in range(FIRST_DAY, len(daily.days) - ahead + 1):
        weights = 0.5 ** ((daily.days[day] - daily.days[:day]) / HALF_LIFE_DAYS)
        clicks, cost = weights @ daily.clicks[:day], weights @ daily.cost[:day]
        known = clicks > FEWEST_CLICKS
        expected = daily.cost[day : day + ahead, known].sum(axis=0) @ (clicks[known] / cost[known])
        if expected > 0:
            held.append(low <= daily.clicks[day : day + ahead, known].sum() / expected <= high)
    return f"{np.mean(held):.0%} of {len(held)}" if held else ""


def main(reports: list[Path]) -> None:
    print(f"| Days ahead | {' | '.join(map(str, DAYS_AHEAD))} |\n|{' --- |' * 4}")
    for path in reports:
        daily = read_log(path).daily()
        print(f"| {path.stem} | {' | '.join(coverage(daily, ahead) for ahead in DAYS_AHEAD)} |")


if __name__ == "__main__":
    typer.run(main)

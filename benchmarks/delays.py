"""What late outcomes cost, with and without the beliefs' allowance for them, as a Markdown table.

Run it as `python -m benchmarks.delays`. Each flight lasts 60 days at four plays an hour, starts
from the default priors, and is scored as a share of what the best campaign alone would bring.
"""

from functools import partial
from typing import Annotated

import numpy as np
import typer
from scipy import stats

from nextarm.bandit.policies import find_policy
from nextarm.ledger.money import MICROS
from nextarm.ledger.refusals import parse
from nextarm.ledger.settings import Portfolio
from nextarm.offline.runs import open_workers, run_jobs
from nextarm.offline.simulate.instances import instance_of
from nextarm.offline.simulate.results import Experiment

# Each campaign's clicks a play, and its delay.
Case = list[tuple[float, str]]

CASES: dict[str, Case] = {
    "0.2, 0.26, 0.3 and 0.16, all with Criteo's delays": [
        (rate, "criteo") for rate in (0.2, 0.26, 0.3, 0.16)
    ],
    "0.3 with Criteo's delays, against 0.2 at once": [(0.3, "criteo"), (0.2, "0")],
    "0.3 at once, against 0.2 three days late on average": [(0.3, "0"), (0.2, "mean:3d")],
    "0.4 five days late, against 0.2 six hours late": [(0.4, "5d"), (0.2, "6h")],
}


def shares(
    case: Case,
    policy: str,
    seed: int,
    tells_delays: bool = True,
    plays: int = 60 * 24 * 4,
    days: float = 60,
    half_life_days: float | None = None,
) -> np.ndarray:
    """Each campaign's share of the money in one flight."""
    campaigns = [{"id": str(n), "cost": 1} for n in range(len(case))]
    settings = {"id": "late", "budget": plays, "half_life_days": half_life_days}
    portfolio = parse(
        Portfolio, {**settings, "starts_at": "2026-01-01T00:00Z", "campaigns": campaigns}
    )
    instance = instance_of(portfolio, plays * MICROS, Experiment((), (), days=days))
    late = [f"{n}={delay}" for n, (_, delay) in enumerate(case)]
    rates = np.array([rate for rate, _ in case]) / MICROS
    flight = instance.flight(late, np.arange(len(case)))
    return flight.run(find_policy(policy), seed, rates, tells_delays)["plays"] / plays


def main(policy: str = "irs-index", runs: Annotated[int, typer.Option(min=2)] = 30) -> None:
    print(f"| Clicks a play, under `{policy}` | No allowance | As served |\n| --- | --- | --- |")
    with open_workers(processes=True) as workers:
        for label, case in CASES.items():
            rates, cells = np.array([rate for rate, _ in case]), []
            for tells_delays in (False, True):
                jobs = [partial(shares, case, policy, seed, tells_delays) for seed in range(runs)]
                scores = np.array(list(run_jobs(workers, jobs))) @ rates / rates.max()
                cells.append(f"{scores.mean():.3f} ± {stats.sem(scores):.3f}")
            print(f"| {label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    typer.run(main)

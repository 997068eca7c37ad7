"""Play the ad server for docs/walkthrough.md, against a market that is SIMULATED.

    .venv/bin/python examples/simulated_market.py

It spends the portfolio `walkthrough` on the service at NEXTARM_URL (default http://127.0.0.1:8000).
A real ad server keeps the loop in `serve_ads`, and shows ads where this one calls `Market.buy`.
"""

import argparse
from collections import Counter
from typing import NamedTuple

import numpy as np

from nextarm import Client, NextarmError

# Not a flag, so that made-up outcomes cannot be sent to a real portfolio by mistake.
PORTFOLIO = "walkthrough"
PLAYS_AT_ONCE = 25
# Doubling a campaign's spend brings 62% more.
ELASTICITY = 0.7


class Truth(NamedTuple):
    """A campaign at its usual share of the money."""

    clicks_per_dollar: float
    orders_per_click: float
    dollars_per_order: float


# Close to the averages of report.csv. The service sees only what they bring.
TRUTHS = {
    "Search | Brand": Truth(2.15, 0.058, 68),
    "Shopping | Bestsellers": Truth(1.01, 0.065, 105),
    "Search | Generic": Truth(0.76, 0.035, 90),
    "Display | Remarketing": Truth(1.13, 0.026, 59),
    "Shopping | Clearance": Truth(2.02, 0.013, 23),
}


class Market:
    """One month, in which a campaign brings less for each dollar the more it has had."""

    def __init__(self, usual_spend: dict[str, float], seed: int) -> None:
        self.usual_spend = usual_spend
        self.spent = Counter[str]()
        self.revenue = Counter[str]()
        self._rng = np.random.default_rng(seed)

    def buy(self, name: str, cost: float) -> dict[str, float]:
        truth, before = TRUTHS[name], self.spent[name]
        clicks = self._rng.poisson(self._clicks(name, before + cost) - self._clicks(name, before))
        orders = self._rng.binomial(clicks, truth.orders_per_click)
        value = round(self._rng.gamma(4 * orders, truth.dollars_per_order / 4), 2)
        self.spent[name] += cost
        self.revenue[name] += value
        return {"clicks": int(clicks), "conversions": int(orders), "value": value}

    def expected_revenue(self, split: dict[str, float]) -> float:
        return sum(
            self._clicks(name, split[name]) * truth.orders_per_click * truth.dollars_per_order
            for name, truth in TRUTHS.items()
        )

    def _clicks(self, name: str, spend: float) -> float:
        usual = self.usual_spend[name]
        return TRUTHS[name].clicks_per_dollar * usual * (spend / usual) ** ELASTICITY


def serve_ads(client: Client, market: Market, names: dict[str, str]) -> str:
    """Ask, buy and report until nothing more is funded, and return the reason for that."""
    while True:
        batch = client.next_arms(PORTFOLIO, PLAYS_AT_ONCE)
        if not batch.decisions:
            return batch.reason
        outcomes = [
            {"portfolio": PORTFOLIO, "decision_id": each.decision_id, "cost": each.max_spend}
            | market.buy(names[each.campaign], float(each.max_spend))
            for each in batch.decisions
        ]
        for result in client.observe_batch(outcomes).results:
            if result.status == "rejected":
                raise SystemExit(f"error: {result.problem.detail}")


def run(client: Client, seed: int) -> None:
    portfolio = client.get_portfolio(PORTFOLIO)
    active = [each for each in portfolio.campaigns if each.status == "active"]
    if {each.name for each in active} != set(TRUTHS):
        raise SystemExit(f"error: this market has only these campaigns: {', '.join(TRUTHS)}")
    if portfolio.spent:
        raise SystemExit(
            f"error: {PORTFOLIO} has been played already; to start again, pause and delete it on "
            "the dashboard, and load it again"
        )
    scale = float(portfolio.budget) / sum(each.baseline_weight for each in active)
    old_split = {each.name: each.baseline_weight * scale for each in active}
    market = Market(old_split, seed)
    reason = serve_ads(client, market, {each.id: each.name for each in active})

    print(f"Spent {market.spent.total():,.0f} in a simulated market, and stopped: {reason}.")
    print(f"{'campaign':24}{'old split':>10}{'spent':>10}{'revenue':>10}")
    for name in TRUTHS:
        figures = old_split[name], market.spent[name], market.revenue[name]
        print(f"{name:24}" + "".join(f"{each:10,.0f}" for each in figures))
    if reason == "budget_exhausted":
        ratio = market.expected_revenue(market.spent) / market.expected_revenue(old_split)
        print(f"Without luck, that spend brings {ratio:.2f} times the old split's revenue.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=0, help="the market's luck")
    flags = parser.parse_args()
    try:
        with Client() as nextarm:
            run(nextarm, flags.seed)
    except NextarmError as error:
        raise SystemExit(f"error: {error}") from None

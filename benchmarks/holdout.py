"""How often the holdout's interval ever misses the true lift, and how long a lift takes to show.

The sums and the interval are the service's own. Plays are drawn here, so that many flights fit.
"""

import argparse
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl
from scipy import sparse

from benchmarks.sample_logs import REAL
from nextarm.beliefs import lift

HILLSTROM = REAL / "hillstrom_trial.csv"


class Market(NamedTuple):
    """What a play of each of two campaigns may bring. The holdout is even between them."""

    outcomes: tuple[np.ndarray, np.ndarray]
    # The part of the policy's plays that go to the first.
    policy_part: float

    @property
    def lift(self) -> float:
        means = np.array([each.mean() for each in self.outcomes])
        return float(means @ [self.policy_part, 1 - self.policy_part] / means.mean())


def clicks(first: float, second: float, policy_part: float) -> Market:
    rng = np.random.default_rng(0)
    return Market((rng.poisson(first, 10**5), rng.poisson(second, 10**5)), policy_part)


def revenue(policy_part: float) -> Market:
    """A play is one customer, who was sent the men's mailing or none."""
    rows = pl.read_csv(HILLSTROM, schema_overrides={"spend": pl.Float64})
    groups = ("Mens E-Mail", "No E-Mail")
    first, second = (rows.filter(segment=each)["spend"].to_numpy() for each in groups)
    return Market((first, second), policy_part)


def flight(
    market: Market, shares: tuple[float, ...], plays: int, every: int, seed: int, lag: int = 0
) -> Iterator[tuple[int, lift.Lift]]:
    """Each reading. The `shares` follow one another, and the first campaign reports `lag` late."""
    rng = np.random.default_rng(seed)
    readings = np.arange(plays) // every
    stage = np.arange(plays) * len(shares) // plays
    is_held_out = rng.random(plays) < np.array(shares)[stage]
    campaign = (rng.random(plays) >= np.where(is_held_out, 0.5, market.policy_part)).astype(int)
    brought = np.choose(campaign, [rng.choice(each, plays) for each in market.outcomes])
    # Plays that are alike add the same sums, so each kind's are worked out once.
    values, value = np.unique(brought, return_inverse=True)
    kinds = [
        (share, side, (each,) * 3)
        for share in shares
        for side in (False, True)
        for each in values.tolist()
    ]
    granted = np.array([lift.play_sums(share, side, None, each) for share, side, each in kinds])
    settled = np.array([lift.play_sums(share, side, 1.0, each) for share, side, each in kinds])
    kind, sums = (2 * stage + is_held_out) * len(values) + value, 0.0
    for delay, amounts in ((0, granted), (lag, settled - granted)):
        places = 2 * (readings + delay * (campaign == 0)) + campaign, kind
        counts = sparse.coo_array(
            (np.ones(plays), places), (2 * (plays // every + lag), len(kinds))
        )
        sums += (counts @ amounts).reshape(-1, 2, lift.WIDTH)
    for number, so_far in enumerate(sums.cumsum(axis=0)[: plays // every], 1):
        yield number * every, lift.measure(so_far, "value", np.ones((2, 2)), np.ones(2))


def miss_rate(market: Market, flights: int, **terms: object) -> float:
    truth = market.lift
    return np.mean(
        [
            any(
                read.value is not None and not read.low <= truth <= read.high
                for _, read in flight(market, seed=seed, **terms)
            )
            for seed in range(flights)
        ]
    )


def plays_to_show(market: Market, share: float, plays: int, flights: int) -> float:
    """By when four flights in five have had an interval that lies above 1."""
    shown = [
        next(
            (
                at
                for at, read in flight(market, (share,), plays, plays // 100, seed)
                if (read.low or 0) > 1
            ),
            np.inf,
        )
        for seed in range(flights)
    ]
    return float(np.quantile(shown, 0.8, method="higher"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flights", type=int, default=1000)
    flights = parser.parse_args().flights
    markets = {
        "clicks": (clicks(2.4, 1.6, 0.75), 10_000),
        "clicks, no difference": (clicks(2, 2, 0.9), 10_000),
    }
    if HILLSTROM.exists():
        markets |= {
            "revenue": (revenue(0.9), 40_000),
            "revenue, no difference": (revenue(0.5), 40_000),
        }
    for name, (market, plays) in markets.items():
        missed = miss_rate(market, flights, shares=(0.5, 0.2), plays=plays, every=100, lag=5)
        print(
            f"{name}: true lift {market.lift:.3f}, ever missed in {missed:.1%} of flights",
            flush=True,
        )
    needs = {
        "2 clicks a play": (clicks(2.4, 1.6, 0.75), 20_000),
        "0.1 a play": (clicks(0.12, 0.08, 0.75), 400_000),
    }
    if HILLSTROM.exists():
        needs["revenue"] = revenue(0.635), 6_000_000
    for name, (market, plays) in needs.items():
        for share in (0.1, 0.5):
            most = plays if share < 0.5 else plays // 2
            needed = plays_to_show(
                market, share, most, max(flights // (10 if plays < 10**6 else 50), 5)
            )
            print(
                f"{name}, holdout {share}: {market.lift:.2f} shows in {needed:,.0f} plays",
                flush=True,
            )


if __name__ == "__main__":
    main()

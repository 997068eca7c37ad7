"""Bounds and plans as the routes give them. These take seconds, so they run in the analyst."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import orjson

from nextarm.api.scribe import to_json
from nextarm.api.views import View
from nextarm.bandit.arms import Arms, Floats
from nextarm.bandit.bounds import Bounds, compute_bounds
from nextarm.bandit.forecast import Forecast, forecast, plan
from nextarm.bandit.hindsight import earn
from nextarm.bandit.rounds import Rounds
from nextarm.bandit.sharing import straightened
from nextarm.bandit.summary import chance_best, expected_cost, expected_ratio
from nextarm.beliefs.drift import outcome_range
from nextarm.ledger.money import format_micros
from nextarm.ledger.outlook import Outlook

# Always the same, so that a figure moves when the portfolio does, and on every replica alike.
_SEED = 0
_NO_FORECAST = "the beliefs are so skewed that the runs of the policy would not give a fair figure"


class Written(NamedTuple):
    """A view whose campaigns are already JSON, so that no worker has to go through them."""

    view: View
    campaigns: bytes

    def whole(self) -> View:
        return {**self.view, "campaigns": orjson.Fragment(self.campaigns)}


def write(analysis: Callable[[], View]) -> Written:
    view = analysis()
    return Written(view, to_json(view.pop("campaigns")))


def bounds_view(present: Outlook) -> View:
    budget = float(present.reach_micros)
    rounds = present.rounds(budget)
    bounds = compute_bounds(present.arms, budget, _SEED, rounds=rounds.begun)
    arms = _held_back(present, budget)
    expected = forecast(present.policy, arms, budget, present.horizon, _SEED, rounds)
    return {
        **_analysis(present, expected, budget, rounds),
        "bounds": {
            name: {"value": bound.value, "stderr": bound.stderr, "certified": bound.certified}
            for name, bound in bounds.values.items()
        },
        "skipped": dict(bounds.skipped),
        "headroom": expected and _headroom(present, bounds, expected, rounds),
    }


def plan_view(present: Outlook, amount_micros: int | None, days: float | None = None) -> View:
    budget = present.reach_micros
    amount = min(amount_micros or budget, budget)
    arms, rounds = _held_back(present, amount), present.rounds(amount, days)
    expected = plan(present.policy, arms, float(budget), amount, present.horizon, _SEED, rounds)
    return {**_analysis(present, expected, amount, rounds), "amount": format_micros(amount)}


def _held_back(present: Outlook, amount: float) -> Arms:
    """The arms, with each one that is unwell capped at the money of its share of the plays."""
    arms, shares = present.arms.copy(), present.play_shares
    is_well, costs = (shares >= 1) & (arms["cap"] > 0), expected_cost(arms)
    if is_well.any():
        own, others = shares * costs, (1 - shares) * costs[is_well].mean()
        arms["cap"] = np.minimum(
            arms["cap"], np.where(shares < 1, amount * own / (own + others), np.inf)
        )
    return arms


def _analysis(present: Outlook, expected: Forecast | None, amount: float, rounds: Rounds) -> View:
    chances = _chances(present.arms, amount, rounds).tolist()
    clicks = _clicks(present, expected, rounds) if expected else np.zeros(0)
    shares: list[View] = [
        {
            "id": campaign,
            "chance_best": chances[a],
            "spend": expected and format_micros(round(expected.spend[a])),
            "plays": expected and float(expected.plays[a]),
            "clicks": expected and float(clicks[a]),
            "outcome": expected and float(expected.clicks[a]),
        }
        for a, campaign in enumerate(present.campaigns)
    ]
    return {
        "portfolio": present.portfolio,
        "version": present.version,
        "computed_at": present.taken_at,
        "objective": present.objective,
        "remaining": format_micros(present.remaining_micros),
        "spendable": format_micros(present.reach_micros),
        "days": rounds.number,
        "forecast": expected and _forecast(present, expected, rounds),
        "no_forecast": None if expected else _NO_FORECAST,
        "campaigns": shares,
    }


def _chances(arms: Arms, amount: float, rounds: Rounds) -> Floats:
    """Under a curve, campaigns are compared on an even share of a fresh day's money."""
    even = rounds.schedule(amount).later / max(int(np.count_nonzero(arms["cap"])), 1)
    return chance_best(straightened(arms, max(even, 1.0)), _SEED)


def _forecast(present: Outlook, expected: Forecast, rounds: Rounds) -> View:
    low, high = outcome_range(expected.outcomes, rounds.number, present.half_life_days, _SEED)
    return {
        "policy": present.policy,
        "value": expected.value,
        "stderr": expected.stderr,
        # The mean of a rare outcome can lie outside its middle 95%, which would read as a mistake.
        "low": min(low, expected.value),
        "high": max(high, expected.value),
        "clicks": _all_clicks(present, expected, rounds),
        "approximate": expected.approximate,
    }


def _clicks(present: Outlook, expected: Forecast, rounds: Rounds) -> Floats:
    """What a policy gains by finding the campaigns that convert is not more clicks, so under
    another objective these are what the money buys at today's mean rates."""
    if present.objective == "clicks":
        return expected.clicks
    outcomes = earn(present.arms, expected_ratio(present.arms), expected.spend, rounds.begun)
    return outcomes * present.clicks_per_outcome


def _all_clicks(present: Outlook, expected: Forecast, rounds: Rounds) -> float:
    is_clicks = present.objective == "clicks"
    return expected.value if is_clicks else float(_clicks(present, expected, rounds).sum())


def _headroom(present: Outlook, bounds: Bounds, expected: Forecast, rounds: Rounds) -> View | None:
    certified = {name: bound for name, bound in bounds.values.items() if bound.certified}
    if not certified:
        return None
    name = min(certified, key=lambda each: certified[each].value)
    # Both are estimates, so a policy that is all but optimal can seem to pass the bound.
    value = max(certified[name].value - expected.value, 0.0)
    money, clicks = None, value if present.objective == "clicks" else 0.0
    if expected.value > 0:
        money = format_micros(round(value * expected.spend.sum() / expected.value))
        clicks = value * (_all_clicks(present, expected, rounds) / expected.value)
    stderr = math.hypot(certified[name].stderr, expected.stderr)
    return {"bound": name, "value": value, "clicks": clicks, "stderr": stderr, "money": money}

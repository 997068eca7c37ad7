"""Bounds and plans as the routes give them. These take seconds, so they run in the analyst."""

import math

from nextarm.api.views import View
from nextarm.bandit.bounds import Bounds, compute_bounds
from nextarm.bandit.forecast import Forecast, forecast, plan
from nextarm.bandit.summary import chance_best
from nextarm.ledger.money import format_micros
from nextarm.ledger.outlook import Outlook

# Always the same, so that a figure moves when the portfolio does, and on every replica alike.
_SEED = 0
_NO_FORECAST = "too few runs of the policy fit in the time allowed to give a fair figure"


def bounds_view(present: Outlook) -> View:
    budget = float(present.reach_micros)
    bounds = compute_bounds(present.arms, budget, _SEED)
    expected = forecast(present.policy, present.arms, budget, present.horizon, _SEED)
    return {
        **_analysis(present, expected),
        "bounds": {
            name: {"value": bound.value, "stderr": bound.stderr, "certified": bound.certified}
            for name, bound in bounds.values.items()
        },
        "skipped": dict(bounds.skipped),
        "headroom": expected and _headroom(bounds, expected),
    }


def plan_view(present: Outlook, amount_micros: int | None) -> View:
    budget = present.reach_micros
    amount = min(amount_micros or budget, budget)
    expected = plan(
        present.policy, present.arms, float(budget), float(amount), present.horizon, _SEED
    )
    return {**_analysis(present, expected), "amount": format_micros(amount)}


def _analysis(present: Outlook, expected: Forecast | None) -> View:
    chances = chance_best(present.arms, _SEED).tolist()
    shares: list[View] = [
        {
            "id": campaign,
            "chance_best": chances[a],
            "spend": expected and format_micros(round(expected.spend[a])),
            "plays": expected and float(expected.plays[a]),
            "clicks": expected and float(expected.clicks[a]),
        }
        for a, campaign in enumerate(present.campaigns)
    ]
    summary = expected and {
        "policy": present.policy,
        "value": expected.value,
        "stderr": expected.stderr,
        "approximate": expected.approximate,
    }
    return {
        "portfolio": present.portfolio,
        "version": present.version,
        "computed_at": present.taken_at,
        "remaining": format_micros(present.remaining_micros),
        "spendable": format_micros(present.reach_micros),
        "forecast": summary,
        "no_forecast": None if expected else _NO_FORECAST,
        "campaigns": shares,
    }


def _headroom(bounds: Bounds, expected: Forecast) -> View | None:
    certified = {name: bound for name, bound in bounds.values.items() if bound.certified}
    if not certified:
        return None
    name = min(certified, key=lambda each: certified[each].value)
    # Both are estimates, so a policy that is all but optimal can seem to pass the bound.
    clicks = max(certified[name].value - expected.value, 0.0)
    money = None
    if expected.value > 0:
        money = format_micros(round(clicks * expected.spend.sum() / expected.value))
    stderr = math.hypot(certified[name].stderr, expected.stderr)
    return {"bound": name, "clicks": clicks, "stderr": stderr, "money": money}

"""A fitted portfolio as a file, with the reason for each setting beside it."""

import math
import textwrap
from collections.abc import Iterator
from typing import Any

import yaml

from nextarm.offline.fit import elasticity, levels, pace
from nextarm.offline.fit.objectives import NOUNS
from nextarm.offline.fit.portfolio import IDLE_DAYS, MIX_DAYS, Fit
from nextarm.offline.logs.notes import quote


def as_yaml(fit: Fit) -> str:
    return "".join(_lines(fit))


def _lines(fit: Fit) -> Iterator[str]:
    log, portfolio, facts = fit.log, fit.portfolio, fit.log.describe()
    span = f"from {facts['first_day']} to {facts['last_day']}" if log.has("time") else "undated"
    if fit.revenue_warning:
        yield _comment(fit.revenue_warning) + "\n"
    yield _comment(
        f"Fitted to {quote(log.path.name)}: {facts['rows']:,} rows, {span}, "
        f"with {facts['clicks']:,} clicks."
    )
    yield _comment(
        "To see how such a portfolio would have done, replay the log with "
        f"--objective {portfolio['objective']} and any --elasticity or --half-life given here."
    )
    reasons = _reasons(fit)
    for key, value in portfolio.items():
        if key in reasons:
            yield "\n" + _comment(reasons[key])
        yield "campaigns:\n" if key == "campaigns" else _setting(key, value)

    totals = log.by_campaign().iter_rows(named=True)
    for campaign, total in zip(portfolio["campaigns"], totals, strict=True):
        paid = f"{total['cost']:,.2f}" if log.has("cost") else f"{total['rows']:,} rows"
        idle = " Paused, having spent nothing of late." if "status" in campaign else ""
        yield f"  # Logged {total['clicks']:,.0f} clicks for {paid}.{idle}\n"
        for place, (key, value) in enumerate(campaign.items()):
            yield ("    " if place else "  - ") + _setting(key, value)


def _reasons(fit: Fit) -> dict[str, str]:
    is_curved = fit.model.elasticity < 1
    plays = (
        f"about {pace.PLAYS_A_CAMPAIGN} plays a day for each campaign at its share of the log's "
        f"spend, and at least {pace.LEAST_CURVED_PLAYS} in all"
        if is_curved
        else f"{pace.PLAYS_A_DAY} plays a day"
    )
    reasons = {
        "objective": f"The money buys {NOUNS[fit.model.objective]} (--objective).",
        "elasticity": _elasticity_reason(fit),
        "reference_spend": "A campaign's median spend a day in the log. Each `reward` holds there.",
        "funnel": (
            "The log's conversions for a click and value for a conversion. A campaign's own are "
            "its long-run level, drawn halfway to these. A strength is in conversions, and is "
            "higher the more alike the campaigns were. A day's revenue without a count is one "
            "conversion. `dispersion` is how many times more they varied than chance allows."
        ),
        "half_life_days": (
            "Evidence loses half its weight in this many days. Unless --half-life sets it, it is "
            "7, or longer if that forecast the log's days clearly better."
        ),
        "horizon_plays": (
            "Short, since a curve keeps every campaign observed without exploring for it."
            if is_curved
            else "The plays of 1.44 half-lives, after which a lesson has mostly faded."
        ),
        "campaigns": (
            "A play is one slice of money for one campaign. Its `cost` is sized for a budget that "
            f"lasts {fit.days:g} days (--days) at {plays}; only a `daily_budget` or pacing makes "
            "it last that long. "
            "`dispersion` is how many times more a campaign's daily clicks varied than chance "
            "allows. A `reward` expects shape/rate clicks per unit of money: the campaign's "
            f"long-run level, worth only {levels.CLICK_STRENGTH:g} clicks since it never fades. "
            "`head_start` is its recent evidence, which does. Campaigns with no spend in the "
            f"log's last {IDLE_DAYS} days are paused, as are those that it shows as stopped. "
            "`baseline_weight` is its share of the last "
            f"{MIX_DAYS} days' spend; a `holdout` measures the policy against that split."
        ),
    }
    if not fit.log.has("cost"):
        reasons["currency"] = "The log has no costs, so an impression costs 1."
    elif fit.log.currency is None:
        reasons["currency"] = "The log names no currency. It cannot be changed after first use."
    return reasons


def _elasticity_reason(fit: Fit) -> str:
    used, found = fit.model.elasticity, fit.model.estimated
    meaning = f"Doubling a campaign's spend in a day multiplies what it brings by {2**used:.2f}."
    if not fit.log.has("cost"):
        return f"{meaning} A log without costs cannot show prices rising; --elasticity sets it."
    seen = (
        "The log has too few changes of spend from week to week to show it"
        if found.measured is None
        else f"From week to week the log shows {found.measured:.2f} ± {found.stderr:.2f}"
    )
    return (
        f"{meaning} {seen}, and accounts usually have about {elasticity.USUAL}. That suggests "
        f"{found.likely:.2f}. Unless --elasticity sets it, it is {elasticity.CAUTION} lower, "
        "because too high a figure costs far more than too low a one."
    )


def _comment(text: str) -> str:
    return textwrap.fill(text, 98, initial_indent="# ", subsequent_indent="# ") + "\n"


def _setting(key: str, value: Any) -> str:
    if key in ("budget", "daily_budget", "cost", "reference_spend"):
        return f"{key}: {value}\n"
    # Double quotes spell out every character that could end the line or hide in it.
    style = '"' if key == "name" else None
    text = yaml.safe_dump(
        [value],
        default_flow_style=True,
        default_style=style,
        allow_unicode=True,
        sort_keys=False,
        width=math.inf,
    )
    return f"{key}: {text.strip()[1:-1]}\n"

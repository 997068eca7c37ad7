"""A fitted portfolio as a file, with the reason for each setting beside it."""

import math
import textwrap
from collections.abc import Iterator
from statistics import median
from typing import Any

import yaml

from nextarm.offline.fit.pace import PLAYS_A_DAY
from nextarm.offline.fit.portfolio import IDLE_DAYS, Fit
from nextarm.offline.logs.notes import quote


def as_yaml(fit: Fit) -> str:
    return "".join(_lines(fit))


def _lines(fit: Fit) -> Iterator[str]:
    log, portfolio, facts = fit.log, fit.portfolio, fit.log.describe()
    span = f"from {facts['first_day']} to {facts['last_day']}" if log.has("time") else "undated"
    dispersion = median(campaign["dispersion"] for campaign in portfolio["campaigns"])
    yield _comment(
        f"Fitted to {quote(log.path.name)}: {facts['rows']:,} rows, {span}, "
        f"with {facts['clicks']:,} clicks."
    )
    yield _comment(
        "To see how these settings would have done, replay the log with "
        f"--half-life {portfolio['half_life_days']:g} --dispersion {dispersion:.2g}."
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
    shape, rate = fit.shared_prior
    reasons = {
        "half_life_days": (
            "Evidence loses half its weight in this many days. Unless --half-life sets it, it is "
            "7, or longer if that forecast the log's days clearly better."
        ),
        "horizon_plays": "The plays of 1.44 half-lives, after which a lesson has mostly faded.",
        "campaigns": (
            f"A play's `cost` spreads the budget over {fit.days:g} days (--days) at {PLAYS_A_DAY} "
            "plays a day. `dispersion` is how many times more a campaign's daily clicks varied "
            "than chance allows. A `reward` expects shape/rate clicks per unit of money: it is the "
            f"prior that all campaigns share (shape {shape:.4g}, rate {rate:.4g}) plus the "
            "campaign's own faded evidence. Priors never fade, so prefer `nextarm load --history`, "
            "which turns that part into history that does. Campaigns with no spend in the log's "
            f"last {IDLE_DAYS} days are paused."
        ),
    }
    if not fit.log.has("cost"):
        reasons["currency"] = "The log has no costs, so an impression costs 1."
    elif fit.log.currency is None:
        reasons["currency"] = "The log names no currency. It cannot be changed after first use."
    return reasons


def _comment(text: str) -> str:
    return textwrap.fill(text, 98, initial_indent="# ", subsequent_indent="# ") + "\n"


def _setting(key: str, value: Any) -> str:
    if key in ("budget", "cost"):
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

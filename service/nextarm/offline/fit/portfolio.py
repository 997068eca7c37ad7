"""A portfolio fitted to a log."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from typing import Any

from nextarm.errors import NextarmError
from nextarm.ledger.beliefs import priors_of
from nextarm.ledger.fields import MAX_CAMPAIGNS
from nextarm.ledger.money import format_micros
from nextarm.ledger.refusals import parse
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit import doubts, objectives
from nextarm.offline.fit.head_starts import head_starts
from nextarm.offline.fit.history import History, history_of
from nextarm.offline.fit.ids import campaign_id, slug
from nextarm.offline.fit.model import Choices, Model, fit_model
from nextarm.offline.logs.log import Log

# ISO 4217's code for no currency, in which an impression costs 1.
NO_CURRENCY = "XXX"
# A campaign that spent nothing in a log's last days has most likely ended.
IDLE_DAYS = 14
MOST_DEFAULT_DAYS = 30
# The split that a holdout keeps up is the advertiser's present one.
MIX_DAYS = 28
LONGEST_NAME = 1000


@dataclass(frozen=True)
class Fit:
    log: Log
    # The body of `POST /portfolios`, with a campaign for each of the log's, in their order.
    portfolio: dict[str, Any]
    model: Model
    days: float
    # What buying clicks does to revenue, which is to be said before anything else.
    revenue_warning: str | None
    warnings: list[str]

    def with_settings(self, **settings: str | float | None) -> "Fit":
        """Add the settings that are the user's to choose, and on which no estimate rests."""
        given = {key: value for key, value in settings.items() if value is not None}
        head = {key: self.portfolio[key] for key in ("id", "budget", "currency")}
        checked = parse(Portfolio, head | given)
        if checked.daily_budget_micros is not None:
            given["daily_budget"] = format_micros(checked.daily_budget_micros)
        return replace(self, portfolio=head | given | self.portfolio)


def fit_portfolio(
    log: Log,
    budget: str,
    choices: Choices | None = None,
    *,
    portfolio_id: str | None = None,
    days: float | None = None,
    today: date | None = None,
) -> Fit:
    """Fit a portfolio that spends `budget` over `days`: by default a month, or a shorter log's."""
    portfolio_id = portfolio_id or slug(log.path.name.split(".")[0]) or "fitted"
    budget_micros = parse(Portfolio, {"id": portfolio_id, "budget": budget}).budget_micros
    if budget_micros == 0:
        raise NextarmError("--budget must be above zero")
    today = today or datetime.now(UTC).date()
    history, choices = fittable(log, choices or Choices(), today)
    model = fit_model(history, choices)
    logged_days = int(history.lengths.sum())
    days = days or (min(logged_days, MOST_DEFAULT_DAYS) if logged_days > 1 else MOST_DEFAULT_DAYS)

    settings = model.settings(float(budget) / days)
    stopped = log.stopped_campaigns()
    spending = history.last(IDLE_DAYS).cost.sum(axis=0) > 0
    mix = history.last(MIX_DAYS).cost.sum(axis=0)
    campaigns = [
        {
            "id": campaign_id(name),
            **({} if campaign_id(name) == name else {"name": name[:LONGEST_NAME]}),
            **({} if spending[place] and name not in stopped else {"status": "paused"}),
            **settings["campaigns"][place],
            "baseline_weight": float(f"{mix[place] / mix.sum():.4g}"),
        }
        for place, name in enumerate(history.campaigns)
    ]
    portfolio = {
        "id": portfolio_id,
        "budget": format_micros(budget_micros),
        "currency": (log.currency or "USD") if log.has("cost") else NO_CURRENCY,
        "policy": "irs-index",
        **settings,
        "campaigns": campaigns,
    }
    parsed = parse(Portfolio, portfolio)
    starts = head_starts(history, model, priors_of(parsed, parsed.campaigns))
    for campaign, start in zip(campaigns, starts, strict=True):
        if start:
            campaign["head_start"] = start

    revenue = objectives.revenue_warning(history, model.elasticity)
    warnings = doubts.of_the_log(log, history, model, float(budget), days, today)
    if all(campaign.status == "paused" for campaign in parsed.campaigns):
        warnings.append("every campaign is paused, as in the report; set a status to active")
    elif log.has("time"):
        warnings += doubts.of_the_split(history, parse(Portfolio, portfolio), days, today)
    return Fit(
        log, portfolio, model, days, revenue if model.objective == "clicks" else None, warnings
    )


def fittable(log: Log, choices: Choices, today: date | None = None) -> tuple[History, Choices]:
    """The log's history and the choices to fit it with, unless no portfolio can be fitted."""
    if (count := len(log.campaigns)) > MAX_CAMPAIGNS:
        raise NextarmError(
            f"the log has {count:,} campaigns and a portfolio holds {MAX_CAMPAIGNS:,}; "
            "choose a coarser column with --campaign"
        )
    history = history_of(log, today)
    if not len(history.days):
        raise NextarmError("nothing was spent in the log, so there is nothing to fit")
    objectives.check_objective(history, choices.objective)
    if not log.has("cost"):
        # No price is known, so none can be seen to rise.
        choices = replace(choices, elasticity=choices.elasticity or 1.0)
    return history, choices

"""Creating a portfolio on a running service and teaching it a log, as often as one likes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, time
from http import HTTPStatus
from typing import Any

import numpy as np

from nextarm import answers
from nextarm.beliefs.memory import fade
from nextarm.client import ApiError, Client
from nextarm.errors import NextarmError
from nextarm.ledger.fields import MAX_BATCH
from nextarm.ledger.models import PoissonReward
from nextarm.ledger.settings import CampaignSettings, Portfolio
from nextarm.offline.fit.estimates import Prior, estimate_shared_prior
from nextarm.offline.fit.ids import campaign_id
from nextarm.offline.fit.portfolio import NO_CURRENCY, as_reward
from nextarm.offline.logs.log import Log
from nextarm.offline.logs.notes import quote

_NOON = time(12, tzinfo=UTC)
_SECONDS_A_DAY = 86_400
_FADED = 0.1


@dataclass
class Loaded:
    portfolio: str
    created: bool = False
    campaigns: int = 0
    # Campaigns whose prior gave way to history.
    priors_replaced: int = 0
    # Days of history, one campaign's each.
    recorded: int = 0
    duplicate: int = 0
    rejected: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def load_portfolio(
    client: Client,
    portfolio: Portfolio,
    history: Log | None,
    now: datetime,
    *,
    keep_priors: bool = False,
    advance: Callable[[float, float], None] = lambda done, total: None,
) -> Loaded:
    """Create the portfolio unless it exists, and send whatever history it does not have yet."""
    loaded = Loaded(portfolio.id)
    taught = _match_campaigns(portfolio, history, loaded) if history else {}
    rewards = {}
    if history and not keep_priors:
        rewards = _make_way_for_history(portfolio, history, taught, now)

    body = portfolio.model_dump(mode="json", exclude_none=True)
    for campaign in body["campaigns"]:
        campaign["reward"] = rewards.get(campaign["id"], campaign["reward"])
    try:
        served = client.create_portfolio(body)
        loaded.created, loaded.priors_replaced = True, len(rewards)
    except ApiError as error:
        if error.problem.status != HTTPStatus.CONFLICT:
            raise
        served = client.get_portfolio(portfolio.id)
        if history and not history.has("time"):
            _refuse_second_history(served, history, taught)
        _catch_up(client, portfolio, served, rewards, loaded)
    loaded.campaigns = len(served.campaigns)

    if history:
        known = {campaign.id for campaign in served.campaigns}
        ids = {name: campaign.id for name, campaign in taught.items() if campaign.id in known}
        _send(client, _outcomes(portfolio.id, history, ids), loaded, advance)
        if _weight_left(history, served.half_life_days, now) < _FADED:
            loaded.warnings.append("the history is so old that it has all but faded")
    return loaded


def _match_campaigns(
    portfolio: Portfolio, history: Log, loaded: Loaded
) -> dict[str, CampaignSettings]:
    """The portfolio's campaign for each name in the log that has one and can teach it."""
    by_name = {campaign.name: campaign for campaign in portfolio.campaigns}
    by_id = {campaign.id: campaign for campaign in portfolio.campaigns}
    found = {name: by_id.get(campaign_id(name), by_name.get(name)) for name in history.campaigns}
    taught = {name: campaign for name, campaign in found.items() if campaign}
    strangers = [name for name in found if name not in taught]
    if not taught:
        raise NextarmError(
            f"no campaign of the history, such as {quote(strangers[0])}, is in the portfolio; "
            "give each its name in the log as `name`, or choose another column with --campaign"
        )
    if strangers:
        loaded.warnings.append(
            f"left out the history of {len(strangers):,} campaigns that are not in the portfolio, "
            f"such as {quote(strangers[0])}"
        )

    models = {campaign.reward.model for campaign in taught.values()}
    if "binomial" in models and not history.has("impressions"):
        raise NextarmError(
            "binomial campaigns learn from impressions; name them with --impressions"
        )
    if "poisson" in models and not history.has("cost") and portfolio.currency != NO_CURRENCY:
        raise NextarmError("poisson campaigns learn from costs; name their column with --cost")
    if history.currency not in (None, portfolio.currency):
        raise NextarmError(
            f"the history is in {history.currency} and the portfolio in {portfolio.currency}; "
            "correct the file's `currency`, or convert with --cost-scale and --currency"
        )
    return taught


def _make_way_for_history(
    portfolio: Portfolio, history: Log, taught: dict[str, CampaignSettings], now: datetime
) -> dict[str, dict[str, Any]]:
    """New rewards, by id, for the priors that may hold the same clicks as the history.

    A fitted prior is the shared prior plus the log's evidence. As much of that evidence is taken
    out as the history will put back today, so the belief is the same with history or without.
    """
    daily = history.daily()
    if not len(daily.days):
        return {}
    dispersion = np.array([taught[n].dispersion if n in taught else 1.0 for n in daily.campaigns])
    shared = estimate_shared_prior(daily, portfolio.half_life_days, dispersion)
    weight = _weight_left(history, portfolio.half_life_days, now)
    return {
        campaign.id: as_reward(
            Prior(*(weight * np.array(shared) + (1 - weight) * np.array([own.shape, own.rate])))
        )
        for campaign in taught.values()
        if isinstance(own := campaign.reward, PoissonReward) and own.shape
    }


def _weight_left(history: Log, half_life_days: float | None, now: datetime) -> float:
    if not history.has("time"):
        return 1.0
    last = datetime.combine(history.rows.select("time").max().item().date(), _NOON)
    return fade((now - last).total_seconds() / _SECONDS_A_DAY, half_life_days)


def _refuse_second_history(
    served: answers.Portfolio, undated: Log, taught: dict[str, CampaignSettings]
) -> None:
    """Without days, nothing tells which of a report's clicks the portfolio has already."""
    known = {campaign.id: campaign.history.clicks for campaign in served.campaigns}
    for name, clicks in undated.by_campaign().select("campaign", "clicks").iter_rows():
        if name in taught and known.get(taught[name].id, 0) not in (0, clicks):
            raise NextarmError(
                f"{quote(name)} has other history already, which a report without dates may "
                "count again; download the report by day"
            )


def _catch_up(
    client: Client,
    portfolio: Portfolio,
    served: answers.Portfolio,
    rewards: dict[str, dict[str, Any]],
    loaded: Loaded,
) -> None:
    """Leave a live portfolio as it is, except for priors that an earlier load took as written."""
    if served.currency != portfolio.currency:
        raise NextarmError(
            f"the portfolio {served.id} exists, in {served.currency}; use another id"
        )
    live = {campaign.id for campaign in served.campaigns}
    if missing := [campaign.id for campaign in portfolio.campaigns if campaign.id not in live]:
        loaded.warnings.append(
            f"the portfolio exists without {len(missing):,} of the file's campaigns, such as "
            f"{missing[0]}; they were not added"
        )
    written = {campaign.id: campaign.reward.model_dump() for campaign in portfolio.campaigns}
    for campaign in served.campaigns:
        is_untaught = not (campaign.history.clicks or campaign.history.cost)
        reward = rewards.get(campaign.id)
        if is_untaught and reward and campaign.reward == written[campaign.id] != reward:
            client.change_campaign(served.id, campaign.id, {"reward": reward})
            loaded.priors_replaced += 1


def _outcomes(portfolio_id: str, history: Log, ids: dict[str, str]) -> list[dict[str, Any]]:
    """One outcome for each campaign and day, under an id that any log of that day would give."""
    outcomes = []
    for row in history.by_day().iter_rows(named=True):
        figures = {
            "impressions": int(row.get("impressions", 0)),
            "clicks": int(row["clicks"]),
            "cost": round(max(row["cost"], 0), 6),
        }
        if row["campaign"] in ids and any(figures.values()):
            campaign, day = ids[row["campaign"]], row["day"]
            when = {"occurred_at": datetime.combine(day, _NOON)} if day else {}
            event_id = f"history:{campaign}:{day or 'undated'}"
            names = {"portfolio": portfolio_id, "campaign": campaign, "event_id": event_id}
            outcomes.append(names | figures | when | {"charge": False})
    return outcomes


def _send(
    client: Client,
    outcomes: list[dict[str, Any]],
    loaded: Loaded,
    advance: Callable[[float, float], None],
) -> None:
    for start in range(0, len(outcomes), MAX_BATCH):
        batch = outcomes[start : start + MAX_BATCH]
        for outcome, result in zip(batch, client.observe_batch(batch).results, strict=True):
            loaded.recorded += result.status == "recorded"
            loaded.duplicate += result.status == "duplicate"
            if result.problem:
                loaded.rejected.append(f"{outcome['event_id']}: {result.problem.detail}")
        advance(start + len(batch), len(outcomes))

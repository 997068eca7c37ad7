"""Creating a portfolio on a running service and teaching it a log, as often as one likes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from http import HTTPStatus

from nextarm import answers
from nextarm.client import ApiError, Client
from nextarm.errors import NextarmError
from nextarm.ledger.models import HeadStart
from nextarm.ledger.settings import CampaignSettings, Portfolio
from nextarm.offline.fit import outcomes
from nextarm.offline.fit.doubts import FADED
from nextarm.offline.fit.ids import campaign_id
from nextarm.offline.fit.making_way import Changes, changed_body, make_way, weight_left
from nextarm.offline.fit.portfolio import NO_CURRENCY
from nextarm.offline.logs.log import Log
from nextarm.offline.logs.notes import quote


@dataclass
class Loaded:
    portfolio: str
    created: bool = False
    campaigns: int = 0
    # Campaigns whose head start or prior gave way to history.
    priors_replaced: int = 0
    # Days of history, one campaign's each: new, with new figures, and known as they are.
    recorded: int = 0
    restated: int = 0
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
    changes = make_way(portfolio, history, taught, now) if history and not keep_priors else {}

    try:
        served = client.create_portfolio(changed_body(portfolio, changes))
        loaded.created, loaded.priors_replaced = True, len(changes)
    except ApiError as error:
        if error.problem.status != HTTPStatus.CONFLICT:
            raise
        served = client.get_portfolio(portfolio.id)
        if history:
            _refuse_to_lose_figures(served, history, taught)
        if history and not history.has("time"):
            _refuse_second_history(served, history, taught)
        _catch_up(client, portfolio, served, changes, loaded)
    loaded.campaigns = len(served.campaigns)

    if history:
        rows = history_rows(history, served, taught, served.created_at.date(), now.date())
        sent = outcomes.send(client, served.id, list(rows), advance)
        loaded.recorded, loaded.restated = sent.counts["recorded"], sent.counts["restated"]
        loaded.duplicate, loaded.rejected = sent.counts["duplicate"], sent.rejected
        if weight_left(history, served.half_life_days, now) < FADED:
            loaded.warnings.append("the history is so old that it has all but faded")
    return loaded


def history_rows(
    history: Log,
    portfolio: Portfolio | answers.Portfolio,
    taught: dict[str, CampaignSettings],
    created_on: date,
    today: date,
) -> Iterator[list[outcomes.Outcome]]:
    """The outcomes of each row of the history whose campaign the portfolio has."""
    elasticities = {
        each.id: each.elasticity or portfolio.elasticity for each in portfolio.campaigns
    }
    ids = {name: campaign.id for name, campaign in taught.items() if campaign.id in elasticities}
    if history.has("time"):
        return outcomes.dated_rows(history, ids, today)
    # The portfolio's first day is the same at every load, and so are the days before it.
    curved = {name: created_on for name, elasticity in elasticities.items() if elasticity < 1}
    return outcomes.undated_rows(history, ids, curved)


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


def _refuse_to_lose_figures(
    served: answers.Portfolio, history: Log, taught: dict[str, CampaignSettings]
) -> None:
    """A report without a column would restate every day that it shares as having had none."""
    ids = {campaign.id for campaign in taught.values()}
    for figure in ("conversions", "value"):
        had = (getattr(each.history, figure) for each in served.campaigns if each.id in ids)
        if not history.has(figure) and any(had):
            raise NextarmError(
                f"the portfolio's history has {figure} and this log has none, which would erase "
                f"that on the days they share; name the column with --{figure}"
            )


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
    changes: Changes,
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
    written = {campaign.id: campaign for campaign in portfolio.campaigns}
    for campaign in served.campaigns:
        change = changes.get(campaign.id)
        if change and _is_as_written(campaign, written[campaign.id], change):
            client.change_campaign(served.id, campaign.id, change)
            loaded.priors_replaced += 1


def _is_as_written(
    live: answers.Campaign, written: CampaignSettings, change: dict[str, object]
) -> bool:
    if "head_start" in change:
        start = live.head_start and HeadStart.model_validate(live.head_start)
        return start == written.head_start
    is_untaught = not (live.history.clicks or live.history.cost)
    return is_untaught and live.reward == written.reward.model_dump() != change["reward"]

"""Changes of settings: creating a portfolio, changing it and its campaigns, topping it up."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from nextarm.bandit.policies import POLICIES
from nextarm.ledger import learning, pacing, spending, watching
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.contest import FALLBACK_POLICY
from nextarm.ledger.decision import FIRST_FORMAT
from nextarm.ledger.fields import MAX_CAMPAIGNS, Input, Token
from nextarm.ledger.log import Needs
from nextarm.ledger.money import MAX_MICROS, Price, format_micros
from nextarm.ledger.outcomes import Status, event_key, is_duplicate
from nextarm.ledger.refusals import ConflictError, InvalidError, parse
from nextarm.ledger.settings import CampaignSettings, Portfolio, PortfolioSettings

Patch = Mapping[str, Any]

# The settings whose change makes the daily sums or the evidence be derived again from the periods.
RECOUNTING = ("timezone", "half_life_days", "elasticity")


class TopUp(Input):
    amount: Price
    event_id: Token

    @property
    def needs(self) -> Needs:
        return Needs(key=event_key(self.event_id))


def create(portfolio: Portfolio, now: datetime) -> Book:
    settings = PortfolioSettings.model_validate(portfolio.model_dump(exclude={"campaigns"}))
    book = Book(settings, created_at=now, updated_at=now)
    _change(book, settings, portfolio.campaigns, now)
    return book


def patch_needs(patch: Patch, campaign_id: str | None = None) -> Needs:
    return Needs(recount=patch if patch.keys() & RECOUNTING else None, recounted=campaign_id)


def needs_recount(
    book: Book, settings: PortfolioSettings, campaigns: Sequence[CampaignSettings]
) -> bool:
    known = [
        (book.campaigns[each.id].settings, each) for each in campaigns if each.id in book.campaigns
    ]
    return any(old.elasticity != new.elasticity for old, new in known) or any(
        getattr(settings, name) != getattr(book.settings, name) for name in RECOUNTING
    )


def patched(settings: PortfolioSettings, patch: Patch) -> PortfolioSettings:
    return parse(PortfolioSettings, _merged(settings, patch))


def patched_campaign(settings: CampaignSettings, patch: Patch) -> CampaignSettings:
    return parse(CampaignSettings, _merged(settings, patch))


def change_portfolio(book: Book, patch: Patch, now: datetime) -> None:
    settings = patched(book.settings, patch)
    used = any(campaign.used for campaign in book.campaigns.values())
    if used and settings.currency != book.settings.currency:
        raise ConflictError("currency", "cannot change after first use; create a new portfolio")
    if settings != book.settings:
        _change(book, settings, [], now, check=not _only_stops(patch))


def add_campaign(book: Book, campaign: CampaignSettings, now: datetime) -> None:
    if campaign.id in book.campaigns:
        raise ConflictError("id", f"the campaign {campaign.id} exists; PATCH it to change it")
    put_campaigns(book, [campaign], now)


def put_campaigns(book: Book, campaigns: Sequence[CampaignSettings], now: datetime) -> None:
    """Add these, or replace the settings of those with their ids, in one event."""
    if len(book.campaigns) + sum(c.id not in book.campaigns for c in campaigns) > MAX_CAMPAIGNS:
        raise InvalidError("campaigns", "a portfolio holds at most 10,000; create another")
    _change(book, book.settings, campaigns, now)


def change_campaign(book: Book, campaign_id: str, patch: Patch, now: datetime) -> None:
    campaign = book.campaign(campaign_id)
    settings = patched_campaign(campaign.settings, patch)
    if campaign.used and settings.reward.model != campaign.settings.reward.model:
        raise ConflictError("reward.model", "cannot change after first use; add a new campaign")
    if settings != campaign.settings:
        _change(book, book.settings, [settings], now, check=not _only_stops(patch))


def top_up(book: Book, request: TopUp, now: datetime) -> Status:
    key, data = event_key(request.event_id), {"amount_micros": request.amount}
    if is_duplicate(book, "top-up", key, data):
        return "duplicate"
    settings = topped_up(book.settings, request.amount)
    if settings.budget_micros > MAX_MICROS:
        raise InvalidError("amount", "would take the budget past 10^12")
    _check_policy(book, settings, [], now)
    post_settings(book, settings, [], now)
    book.log("top-up", key, data, now)
    return "recorded"


def topped_up(settings: PortfolioSettings, amount_micros: int) -> PortfolioSettings:
    return settings.model_copy(update={"budget_micros": settings.budget_micros + amount_micros})


def post_settings(
    book: Book, settings: PortfolioSettings, campaigns: Sequence[CampaignSettings], now: datetime
) -> None:
    """Put settings into force, as of the event that is logged next."""
    recounts = needs_recount(book, settings, campaigns)
    leads = pacing.restarted(book, settings, campaigns, now)
    before, book.settings = book.settings, settings
    book.settings_version = book.version + 1
    book.settings_changed()
    for each in campaigns:
        campaign = book.campaigns.setdefault(each.id, Campaign(each, len(book.campaigns)))
        campaign.settings = each
        book.touch(campaign)
    book.memory.grow_to(len(book.campaigns))
    if recounts:
        book.changes.campaigns.update(book.campaigns)
        if settings.timezone != before.timezone:
            spending.recount(book, now)
        if settings.half_life_days != before.half_life_days:
            learning.refade(book, now)
        learning.rebend(book, now)
    if book.format != FIRST_FORMAT:
        pacing.restart(book, leads, now)
        watching.note_settings(book)


def _change(
    book: Book,
    settings: PortfolioSettings,
    campaigns: Sequence[CampaignSettings],
    now: datetime,
    check: bool = True,
) -> None:
    if check:
        _check_minimums(book, settings, campaigns)
        _check_policy(book, settings, campaigns, now)
    post_settings(book, settings, campaigns, now)
    data = {
        "portfolio": settings.model_dump(mode="json"),
        "campaigns": [campaign.model_dump(mode="json") for campaign in campaigns],
    }
    book.log("settings", None, data, now)


def _only_stops(patch: Patch) -> bool:
    """Stopping spend must work even on a portfolio that has outgrown its policy."""
    return patch.keys() == {"status"} and patch["status"] != "active"


def _merged(settings: Input, patch: Patch) -> dict[str, Any]:
    current = settings.model_dump()
    return current | {name: _merge_model(current.get(name), each) for name, each in patch.items()}


def _merge_model(current: object, patch: object) -> object:
    """A patch to a model keeps the fields that it leaves out, unless it names another model."""
    if isinstance(current, dict) and isinstance(patch, dict):
        same_model = patch.get("model", current.get("model")) == current.get("model")
        return {**current, **patch} if same_model else patch
    return patch


def _check_minimums(
    book: Book, settings: PortfolioSettings, changed: Sequence[CampaignSettings]
) -> None:
    for each in changed:
        own = each.daily_budget_micros
        if own is not None and (each.daily_minimum_micros or 0) > own:
            raise InvalidError("daily_minimum", f"must not be more than {each.id}'s daily_budget")
    campaigns = {name: each.settings for name, each in book.campaigns.items()}
    campaigns |= {each.id: each for each in changed}
    total = sum(each.daily_minimum_micros or 0 for each in campaigns.values() if each.is_active)
    if settings.daily_budget_micros is not None and total > settings.daily_budget_micros:
        raise InvalidError(
            "daily_minimum" if changed else "daily_budget",
            f"the active campaigns' daily_minimum would add up to {format_micros(total)}, which is "
            f"more than the daily_budget of {format_micros(settings.daily_budget_micros)}",
        )


def _check_policy(
    book: Book, settings: PortfolioSettings, campaigns: Sequence[CampaignSettings], now: datetime
) -> None:
    if settings.policy not in POLICIES:
        raise InvalidError("policy", f"must be one of {', '.join(POLICIES)}")
    if POLICIES[settings.policy].refusal is None:
        return
    draft = book.draft()
    post_settings(draft, settings, campaigns, now)
    # Reservations may come back, so the policy must cope with all that is not yet spent.
    arms = draft.beliefs(now)
    arms["cap"] = [_unspent(campaign) for campaign in draft.campaigns.values()]
    budget = float(max(settings.budget_micros - book.totals.spent_micros, 0))
    limit = POLICIES[settings.policy].limit(arms, budget, settings.horizon)
    if limit is not None:
        message = f"{settings.policy} cannot serve this portfolio: {limit}; {FALLBACK_POLICY} can"
        raise InvalidError("policy", message)


def _unspent(campaign: Campaign) -> float:
    if campaign.settings.status != "active":
        return 0
    budget = campaign.settings.budget_micros
    return math.inf if budget is None else max(budget - campaign.totals.spent_micros, 0)

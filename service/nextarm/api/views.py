"""The ledger's values in the shapes of `nextarm.answers`.

These are plain dictionaries: building the models would cost more than making the decision.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from nextarm.bandit.arms import POISSON, Arms
from nextarm.bandit.summary import clicks_per_cost, expected_cost
from nextarm.beliefs.arms import believe_clicks, recall, reported_shares
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.days import local_day
from nextarm.ledger.decision import Decision
from nextarm.ledger.money import MICROS, format_micros
from nextarm.ledger.totals import Figures, Totals

View = dict[str, Any]


def logged_decision(portfolio_id: str, decision: Decision) -> View:
    counted = _figures(decision.figures())
    return {
        "decision_id": decision.id,
        "number": decision.number,
        "portfolio": portfolio_id,
        "campaign": decision.campaign,
        "policy": decision.policy,
        "request_id": decision.request_id,
        "decided_at": decision.decided_at,
        "expires_at": decision.expires_at,
        "max_spend": format_micros(decision.grant_micros),
        "planned_impressions": decision.planned_impressions,
        "state": decision.state,
        "holdout": decision.is_held_out,
        "unused": decision.unused,
        **(dict.fromkeys(counted) if decision.state == "pending" else counted),
        "settlement": decision.settlement and _figures(decision.settlement),
        "adjustments": decision.adjustments and _figures(decision.adjustments),
    }


def portfolio(book: Book, now: datetime, with_campaigns: bool = True) -> View:
    view = {
        **book.settings.model_dump(mode="json"),
        "version": book.version,
        "etag": etag(book),
        "created_at": book.created_at,
        "updated_at": book.updated_at,
        **totals(book.totals),
        "remaining": format_micros(book.remaining_micros),
        "committed_today": format_micros(book.days[local_day(now, book.settings.timezone)]),
        "campaign_count": len(book.campaigns),
    }
    if with_campaigns:
        view["campaigns"] = campaigns(book, list(book.campaigns.values()), now)
    return view


def etag(book: Book) -> str:
    return f'"{book.settings_version}"'


def campaigns(book: Book, chosen: Sequence[Campaign], now: datetime) -> list[View]:
    today = local_day(now, book.settings.timezone)
    posteriors = _posteriors(book, [campaign.position for campaign in chosen], now)
    return [
        {
            **campaign.settings.model_dump(mode="json"),
            **totals(campaign.totals),
            "remaining": _remaining(campaign),
            "committed_today": format_micros(campaign.days[today]),
            "history": _figures(campaign.history),
            "delivery": campaign.delivery.status,
            "posterior": posterior,
        }
        for campaign, posterior in zip(chosen, posteriors, strict=True)
    ]


def _remaining(campaign: Campaign) -> str | None:
    budget = campaign.settings.budget_micros
    return None if budget is None else format_micros(budget - campaign.totals.committed_micros)


def _posteriors(book: Book, positions: list[int], now: datetime) -> list[View]:
    arms = believe_clicks(book.priors, book.memory, now.timestamp())[positions]
    costs = (expected_cost(arms) / MICROS).tolist()
    beliefs = arms[["reward_model", "alpha", "beta"]].tolist()
    rates, next_rates = _intervals(arms), _intervals(book.beliefs(now)[positions])
    shares = reported_shares(
        book.priors, book.memory, recall(book.priors, book.memory, now.timestamp()), now.timestamp()
    )
    return [
        {
            **({"shape": a, "rate": b / MICROS} if model == POISSON else {"alpha": a, "beta": b}),
            "expected_cost": cost,
            "clicks_per_cost": rate,
            "next_per_cost": next_rate,
            "reported_share": share,
        }
        for (model, a, b), cost, rate, next_rate, share in zip(
            beliefs, costs, rates, next_rates, shares.objective[positions].tolist(), strict=True
        )
    ]


def _intervals(arms: Arms) -> list[View]:
    rates = zip(*[(ends * MICROS).tolist() for ends in clicks_per_cost(arms)], strict=True)
    return [{"mean": mean, "low": low, "high": high} for mean, low, high in rates]


def totals(sums: Totals) -> View:
    return {
        "plays": sums.plays,
        "pending": sums.pending,
        "impressions": sums.impressions,
        "clicks": sums.clicks,
        "conversions": sums.conversions_micros / MICROS,
        "value": format_micros(sums.value_micros),
        "spent": format_micros(sums.spent_micros),
        "reserved": format_micros(sums.reserved_micros),
        "overrun": format_micros(sums.overrun_micros),
    }


def _figures(figures: Figures) -> View:
    return {
        "impressions": figures.impressions,
        "clicks": figures.clicks,
        "cost": format_micros(figures.cost_micros),
        "conversions": figures.conversions_micros / MICROS,
        "value": format_micros(figures.value_micros),
    }

"""A portfolio and its campaigns in the shapes of `nextarm.answers`.

The portfolio's decisions wait only while its figures are copied. Putting those into words takes
far longer, and is done away from its desk.
"""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from datetime import datetime
from operator import attrgetter

from nextarm.api import views
from nextarm.api.scribe import listed
from nextarm.api.views import View
from nextarm.bandit.arms import POISSON, Arms, Floats
from nextarm.bandit.summary import clicks_per_cost, expected_cost
from nextarm.beliefs.arms import believe_clicks, recall, reported_shares
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.days import local_day
from nextarm.ledger.money import MICROS, format_micros
from nextarm.ledger.totals import Totals

_sums_of = attrgetter(*[field.name for field in fields(Totals)])
_POSTERIORS_AT_ONCE = 500


class CampaignsCopy:
    """Campaigns as they stand at one version. Iterating gives their views, at any later time."""

    def __init__(self, book: Book, chosen: Sequence[Campaign], now: datetime) -> None:
        today = local_day(now, book.settings.timezone)
        self._rows = [
            (each.settings, _sums_of(each.totals), each.days[today], each.history)
            for each in chosen
        ]
        self._deliveries = [each.delivery.status for each in chosen]
        priors, memory, seconds = book.priors, book.memory, now.timestamp()
        shares = reported_shares(priors, memory, recall(priors, memory, seconds), seconds)
        positions = [each.position for each in chosen]
        self._reported = believe_clicks(priors, memory, seconds)[positions]
        self._next, self._shares = book.beliefs(now)[positions], shares.objective[positions]

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[View]:
        for (settings, sums, today, history), delivery, posterior in zip(
            self._rows, self._deliveries, self._posteriors(), strict=True
        ):
            totals, budget = Totals(*sums), settings.budget_micros
            left = None if budget is None else format_micros(budget - totals.committed_micros)
            yield {
                **settings.model_dump(mode="json"),
                **views.totals(totals),
                "remaining": left,
                "committed_today": format_micros(today),
                "history": views.figures(history),
                "delivery": delivery,
                "posterior": posterior,
            }

    def _posteriors(self) -> Iterator[View]:
        for start in range(0, len(self), _POSTERIORS_AT_ONCE):
            part = slice(start, start + _POSTERIORS_AT_ONCE)
            yield from _posteriors(self._reported[part], self._next[part], self._shares[part])


class PortfolioCopy:
    """A portfolio and all of its campaigns, as they stand at one version."""

    def __init__(self, book: Book, now: datetime) -> None:
        self.summary = summary(book, now)
        self.campaigns = CampaignsCopy(book, list(book.campaigns.values()), now)

    def view(self) -> View:
        return {**self.summary, "campaigns": listed(self.campaigns)}


def summary(book: Book, now: datetime) -> View:
    return {
        **book.settings.model_dump(mode="json"),
        "version": book.version,
        "etag": etag(book),
        "created_at": book.created_at,
        "updated_at": book.updated_at,
        **views.totals(book.totals),
        "remaining": format_micros(book.remaining_micros),
        "committed_today": format_micros(book.days[local_day(now, book.settings.timezone)]),
        "campaign_count": len(book.campaigns),
    }


def etag(book: Book) -> str:
    return f'"{book.settings_version}"'


def _posteriors(reported: Arms, following: Arms, shares: Floats) -> list[View]:
    costs = (expected_cost(reported) / MICROS).tolist()
    beliefs = reported[["reward_model", "alpha", "beta"]].tolist()
    return [
        {
            **({"shape": a, "rate": b / MICROS} if model == POISSON else {"alpha": a, "beta": b}),
            "expected_cost": cost,
            "clicks_per_cost": rate,
            "next_per_cost": next_rate,
            "reported_share": share,
        }
        for (model, a, b), cost, rate, next_rate, share in zip(
            beliefs,
            costs,
            _intervals(reported),
            _intervals(following),
            shares.tolist(),
            strict=True,
        )
    ]


def _intervals(arms: Arms) -> list[View]:
    rates = zip(*[(ends * MICROS).tolist() for ends in clicks_per_cost(arms)], strict=True)
    return [{"mean": mean, "low": low, "high": high} for mean, low, high in rates]

"""A portfolio in memory, with a clock that the test moves."""

import random
from datetime import UTC, datetime, timedelta

from nextarm.beliefs.arms import believe_clicks
from nextarm.ledger import managing
from nextarm.ledger.deciding import SEED_BITS, BatchRequest, DecisionRequest, decide
from nextarm.ledger.money import format_micros
from nextarm.ledger.observing import expire, observe
from nextarm.ledger.outcomes import Outcome
from nextarm.ledger.refusals import parse
from nextarm.ledger.settings import CampaignSettings, Portfolio
from tests.support.api import BLOCK

NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)


class Ledger:
    """It never hands over its changes, so the whole log stays in `book.recalled`."""

    def __init__(self, now=NOON, **settings):
        self.now, self._seeds = now, random.Random(1)
        body = {"id": "p", "budget": 100, "policy": "bts", "campaigns": [BLOCK], **settings}
        self.book = managing.create(parse(Portfolio, body), now)

    def wait(self, **duration):
        self.now += timedelta(**duration)
        due = [
            each.number
            for each in self.book.recalled.decisions.values()
            if each.state == "pending" and each.expires_at <= self.now
        ]
        expire(self.book, due, self.now)

    def ask(self, **fields):
        kind = BatchRequest if "count" in fields else DecisionRequest
        request = parse(kind, {"portfolio": "p", **fields})
        return decide(self.book, request, self.now, self._seeds.getrandbits(SEED_BITS))

    def grant(self, **fields):
        [(decision, _)] = self.ask(**fields).grants
        return decision

    def grant_all(self, **fields):
        return [decision for decision, _ in self.ask(count=1000, **fields).grants]

    def observe(self, decision=None, **fields):
        named = {"decision_id": decision.id} if decision else {}
        return observe(self.book, parse(Outcome, {"portfolio": "p", **named, **fields}), self.now)

    def patch(self, **changes):
        managing.change_portfolio(self.book, changes, self.now)

    def patch_campaign(self, campaign, **changes):
        managing.change_campaign(self.book, campaign, changes, self.now)

    def add_campaign(self, **settings):
        managing.add_campaign(self.book, parse(CampaignSettings, settings), self.now)

    def top_up(self, amount, event_id):
        request = parse(managing.TopUp, {"amount": amount, "event_id": event_id})
        return managing.top_up(self.book, request, self.now)

    def belief(self, campaign="a"):
        return self.book.beliefs(self.now)[self.book.campaigns[campaign].position]

    def posterior(self, campaign="a"):
        arms = believe_clicks(self.book.priors, self.book.memory, self.now.timestamp())
        return arms[self.book.campaigns[campaign].position][["alpha", "beta"]].item()

    @property
    def balance(self):
        """Spent, reserved and remaining."""
        totals = self.book.totals
        amounts = totals.spent_micros, totals.reserved_micros, self.book.remaining_micros
        return tuple(map(format_micros, amounts))

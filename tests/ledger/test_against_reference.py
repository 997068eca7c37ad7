"""Random sequences of everything that can happen, on the ledger and on a plain reference."""

from dataclasses import asdict
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from nextarm.beliefs.arms import recall
from nextarm.beliefs.curve import past_yield
from nextarm.ledger import rebuilding
from nextarm.ledger.refusals import ConflictError
from tests.support.ledger import Ledger
from tests.support.reference import Play, Reference

# The evening before the clocks go forward in New York.
START = datetime(2026, 3, 8, 3, tzinfo=UTC)
REWARDS = {
    "a": {"model": "binomial", "impressions": 20},
    "b": {"model": "poisson", "shape": 2, "rate": 5},
}

names = st.sampled_from(sorted(REWARDS))
caps = st.none() | st.integers(0, 80)
figures = st.tuples(*[st.integers(0, most) for most in (30, 5, 30, 7, 200)])
changes = st.tuples(*[st.integers(least, 30) for least in (-30, -8, -30, -8, -200)])
picks = st.integers(0, 1000)
SETTINGS = {
    "budget": st.integers(30, 400),
    "daily_budget": caps,
    "timezone": st.sampled_from(["America/New_York", "Asia/Kolkata"]),
    "half_life_days": st.sampled_from([None, 0.5, 3]),
    "on_expiry": st.sampled_from(["charge", "no-clicks", "release"]),
    "reservation_ttl_seconds": st.sampled_from([900, 7200, 200_000]),
    "policy": st.sampled_from(["bts", "irs-index", "gittins"]),
    "objective": st.sampled_from(["clicks", "conversions", "value"]),
    "elasticity": st.sampled_from([1, 0.5, 0.8]),
    "reference_spend": st.integers(1, 50),
}
CAMPAIGN_SETTINGS = {
    "cost": st.integers(1, 15),
    "budget": caps,
    "daily_budget": caps,
    "elasticity": st.sampled_from([None, 0.3, 1]),
}


def named(values):
    return dict(zip(("impressions", "clicks", "cost", "conversions", "value"), values, strict=True))


def one_of(settings_by_name):
    return st.one_of([st.fixed_dictionaries({k: v}) for k, v in settings_by_name.items()])


def has_decisions(machine):
    return bool(machine.decisions)


class LedgerAgainstReference(RuleBasedStateMachine):
    @initialize(chosen=st.fixed_dictionaries(SETTINGS))
    def create(self, chosen):
        plain = {
            "cost": 7,
            "status": "active",
            "budget": None,
            "daily_budget": None,
            "elasticity": None,
        }
        campaigns = [{"id": name, "reward": reward, **plain} for name, reward in REWARDS.items()]
        portfolio = {**chosen, "status": "active", "campaigns": campaigns}
        self.ledger, self.reference = Ledger(START, **portfolio), Reference(portfolio)
        self.decisions, self.requests, self.sent, self.outside = [], [], [], []

    def new_id(self):
        return str(self.ledger.book.version)

    def send(self, decision=None, **fields):
        assert self.ledger.observe(decision, **fields) == "recorded"
        self.sent.append((decision, fields))

    @rule(count=st.integers(1, 6), only=st.none() | st.lists(names, min_size=1))
    def decide(self, count, only):
        request = {"count": count, "campaign": only, "request_id": self.new_id()}
        granted, now = [each for each, _ in self.ledger.ask(**request).grants], self.ledger.now
        expires = now + timedelta(seconds=self.reference.settings["reservation_ttl_seconds"])
        for decision in granted:
            allowed = self.reference.grant_for(decision.campaign, now)
            assert decision.campaign in (only or REWARDS)
            assert decision.grant_micros == allowed * 10**6 > 0
            planned = REWARDS[decision.campaign].get("impressions", 0)
            self.reference.plays.append(Play(decision.campaign, now, allowed, planned, expires))
            self.decisions.append((decision, self.reference.plays[-1]))
        if len(granted) < count:
            campaigns = self.ledger.book.campaigns
            heard = [
                name for name in only or REWARDS if campaigns[name].delivery.status != "silent"
            ]
            assert not any(self.reference.grant_for(name, now) for name in heard)
        if granted:
            self.requests.append((request, [each.id for each in granted]))

    @precondition(has_decisions)
    @rule(pick=picks, values=figures)
    def settle_in_any_order(self, pick, values):
        decision, play = self.decisions[pick % len(self.decisions)]
        values = (max(values[:2]), *values[1:])
        if play.reported is None:
            self.send(decision, **named(values))
            play.reported = values
        elif play.reported != values:
            with pytest.raises(ConflictError):
                self.ledger.observe(decision, **named(values))

    @precondition(has_decisions)
    @rule(pick=picks, values=changes)
    def adjust(self, pick, values):
        decision, play = self.decisions[pick % len(self.decisions)]
        self.send(decision, event_id=self.new_id(), **named(values))
        play.changes.append(values)

    @rule(name=names, values=figures, hours_ago=st.integers(0, 60), charge=st.booleans())
    def spend_outside(self, name, values, hours_ago, charge):
        at = self.ledger.now - timedelta(hours=hours_ago)
        when = {"occurred_at": at, "charge": charge}
        event_id = self.new_id()
        self.send(campaign=name, event_id=event_id, **when, **named(values))
        self.reference.plays.append(Play(name, at, reported=values, charged=charge))
        self.outside.append((event_id, self.reference.plays[-1]))

    @precondition(lambda machine: machine.outside)
    @rule(pick=picks, revision=st.integers(0, 4), name=names, values=figures, charge=st.booleans())
    def revise_in_any_order(self, pick, revision, name, values, charge):
        event_id, play = self.outside[pick % len(self.outside)]
        fields = {"campaign": name, "event_id": event_id, "revision": revision, "charge": charge}
        if revision > play.revision:
            self.send(**fields, **named(values))
            play.campaign, play.reported, play.charged = name, values, charge
            play.revision = revision
        elif revision < play.revision:
            assert self.ledger.observe(**fields, **named(values)) == "duplicate"

    @precondition(has_decisions)
    @rule(pick=picks)
    def repeat(self, pick):
        request, ids = self.requests[pick % len(self.requests)]
        assert [each.id for each, _ in self.ledger.ask(**request).grants] == ids
        if self.sent:
            decision, fields = self.sent[pick % len(self.sent)]
            assert self.ledger.observe(decision, **fields) == "duplicate"

    @rule(quarter_hours=st.sampled_from([1, 4, 8, 40, 92, 96]))
    def let_time_and_midnight_pass(self, quarter_hours):
        self.ledger.wait(minutes=15 * quarter_hours)
        self.reference.expire(self.ledger.now)

    @rule(amount=st.integers(1, 50))
    def top_up(self, amount):
        event_id = self.new_id()
        assert [self.ledger.top_up(amount, event_id) for _ in "12"] == ["recorded", "duplicate"]
        self.reference.settings["budget"] += amount

    @rule(change=one_of({**SETTINGS, "status": st.sampled_from(["active", "active", "paused"])}))
    def change_portfolio(self, change):
        self.ledger.patch(**change)
        self.reference.settings.update(change)

    @rule(
        name=names,
        change=one_of({**CAMPAIGN_SETTINGS, "status": st.sampled_from(["active", "archived"])}),
    )
    def reprice_cap_or_archive(self, name, change):
        self.ledger.patch_campaign(name, **change)
        self.reference.campaigns[name].update(change)

    @invariant()
    def they_agree(self):
        book, now = self.ledger.book, self.ledger.now
        seen = recall(book.priors, book.memory, now.timestamp())
        funnels = np.array([seen.conversions, seen.orders, seen.value, seen.value_squares]).T
        yields, arms = past_yield(book.priors, seen), book.beliefs(now)
        assert all(
            0 < value < np.inf for name in ("alpha", "beta", "exposure") for value in arms[name]
        )
        for place, (name, campaign) in enumerate(book.campaigns.items()):
            assert funnels[place] == pytest.approx(self.reference.funnel(name, now), abs=1e-6)
            if expected := self.reference.past_yield(name, now):
                assert yields[place] == pytest.approx(expected)
            assert asdict(campaign.totals) == self.reference.totals(name)
            expected = self.reference.posterior(name, self.ledger.now)
            assert self.ledger.posterior(name) == pytest.approx(expected, rel=1e-9)
        committed = sum(play.committed for play in self.reference.plays)
        remaining = self.reference.settings["budget"] - committed
        assert self.ledger.book.remaining_micros == remaining * 10**6

    def teardown(self):
        if hasattr(self, "ledger"):
            book = self.ledger.book
            rebuilt = rebuilding.blank_book(book.changes.events[0])
            for event in book.changes.events:
                rebuilding.apply(rebuilt, event, lambda *_: None)
            assert (rebuilt.settings, rebuilt.campaigns) == (book.settings, book.campaigns)
            assert np.array_equal(rebuilt.memory.sums, book.memory.sums)
            assert rebuilt.recalled.decisions == book.recalled.decisions


TestLedger = LedgerAgainstReference.TestCase
TestLedger.settings = settings(max_examples=150, stateful_step_count=50)

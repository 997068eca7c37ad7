import random
from dataclasses import astuple

import pytest

from nextarm.ledger.outcomes import FIGURE_FIELDS
from nextarm.ledger.refusals import ConflictError, InvalidError, NotFoundError
from tests.support.api import BLOCK, SLICES
from tests.support.ledger import NOON, Ledger

RANDOM_COST = {**BLOCK, "cost": {"model": "two-point", "low": 2, "high": 10}}
SETTLE, EXPIRE = {"clicks": 3}, None
CLICK = {"event_id": "click", "clicks": 1}

# Each play reserves 10 of 100 and buys 100 impressions; the prior is Beta(1, 1).
LIVES = {
    "a settlement": ("charge", [SETTLE], ("10", "0", "90"), (4, 98)),
    "a cancelled play": (
        "charge",
        [{"clicks": 0, "impressions": 0, "cost": 0}],
        ("0", "0", "100"),
        (1, 1),
    ),
    "a real cost of zero": (
        "charge",
        [{"clicks": 3, "impressions": 50, "cost": 0}],
        ("0", "0", "100"),
        (4, 48),
    ),
    "a hold never settled, charged": ("charge", [EXPIRE], ("10", "0", "90"), (1, 1)),
    "a hold never settled, without clicks": ("no-clicks", [EXPIRE], ("10", "0", "90"), (1, 101)),
    "a hold never settled, released": ("release", [EXPIRE], ("0", "0", "100"), (1, 1)),
    **{
        f"a settlement after {rule}": (
            rule,
            [EXPIRE, {"clicks": 3, "impressions": 80, "cost": 8}],
            ("8", "0", "92"),
            (4, 78),
        )
        for rule in ("charge", "no-clicks", "release")
    },
    "a click that waits for its settlement": ("charge", [CLICK], ("0", "10", "90"), (1, 1)),
    "a click before its settlement": ("charge", [CLICK, SETTLE], ("10", "0", "90"), (5, 97)),
    "a click after its settlement": ("charge", [SETTLE, CLICK], ("10", "0", "90"), (5, 97)),
    "a server that reports only clicks": (
        "no-clicks",
        [CLICK, EXPIRE],
        ("10", "0", "90"),
        (2, 100),
    ),
    "a refund larger than the cost": (
        "charge",
        [SETTLE, {"event_id": "refund", "cost": -25, "clicks": -9}],
        ("0", "0", "100"),
        (1, 101),
    ),
    "late clicks beyond the impressions": (
        "charge",
        [SETTLE, {"event_id": "many", "clicks": 500}],
        ("10", "0", "90"),
        (101, 1),
    ),
}


@pytest.mark.parametrize(("on_expiry", "steps", "balance", "posterior"), LIVES.values(), ids=LIVES)
def test_a_decisions_life(on_expiry, steps, balance, posterior):
    ledger = Ledger(on_expiry=on_expiry)
    decision = ledger.grant()
    for step in steps:
        if step is EXPIRE:
            ledger.wait(days=2)
        else:
            assert ledger.observe(decision, **step) == "recorded"
            assert ledger.observe(decision, **step) == "duplicate"
    assert (ledger.balance, ledger.posterior()) == (balance, posterior)


def test_a_cost_three_times_its_grant_is_taken_and_ends_the_spending():
    ledger = Ledger(budget=30)
    first, second = ledger.grant(), ledger.grant()
    assert ledger.observe(first, clicks=0, cost=30) == "recorded"
    assert ledger.balance == ("30", "10", "-10")
    assert ledger.book.totals.overrun_micros == 20_000_000
    assert ledger.ask().shortfall.reason == "budget_exhausted"
    assert ledger.observe(second, clicks=0) == "recorded"


def test_a_decision_keeps_its_terms_when_its_campaign_is_repriced_and_archived():
    ledger = Ledger()
    decision = ledger.grant()
    ledger.patch_campaign("a", cost=50, reward={"impressions": 7}, status="archived")
    ledger.observe(decision, clicks=20)
    assert (ledger.balance, ledger.posterior()) == (("10", "0", "90"), (21, 81))


def test_a_repeat_is_compared_after_defaults():
    ledger = Ledger()
    decision = ledger.grant()
    ledger.observe(decision, clicks=3)
    assert ledger.observe(decision, clicks=3, impressions=100, cost="10.0") == "duplicate"
    ledger.observe(campaign="a", event_id="e", cost=1)
    ledger.wait(hours=1)
    assert ledger.observe(campaign="a", event_id="e", cost=1, clicks=0, charge=True) == "duplicate"


OUTSIDE = {"campaign": "a", "event_id": "used", "cost": 1, "occurred_at": NOON}
REFUSALS = [
    ("settled", {"clicks": 4}, ConflictError, "clicks"),
    ("settled", {"clicks": 3, "cost": 9}, ConflictError, "cost"),
    ("settled", {"event_id": "used", "clicks": 1}, ConflictError, "event_id"),
    (None, {**OUTSIDE, "cost": 2}, ConflictError, "cost"),
    (None, {**OUTSIDE, "charge": False}, ConflictError, "charge"),
    (None, {**OUTSIDE, "campaign": "b"}, ConflictError, "campaign"),
    (None, {**OUTSIDE, "occurred_at": "2026-03-01T00:00Z"}, ConflictError, "occurred_at"),
    ("pending", {"clicks": 101}, InvalidError, "clicks"),
    ("pending", {"clicks": -1}, InvalidError, "clicks"),
    ("pending", {"cost": 5}, InvalidError, "clicks"),
    ("pending", {"clicks": 0, "cost": 0}, InvalidError, "impressions"),
    ("pending", {"clicks": 0, "cost": 10**12}, InvalidError, "cost"),
    ("pending", {"event_id": "early", "cost": 10**12}, InvalidError, "cost"),
    ("pending", {"clicks": 0, "charge": False}, InvalidError, "charge"),
    ("random cost", {"clicks": 0}, InvalidError, "cost"),
    (None, {"campaign": "b", "event_id": "e", "impressions": 9}, InvalidError, "cost"),
    (None, {"campaign": "a", "cost": 1}, InvalidError, "event_id"),
    (None, {"campaign": "a", "event_id": "e", "clicks": 1}, InvalidError, "impressions"),
    (None, {**OUTSIDE, "occurred_at": "2027-01-01T00:00Z"}, InvalidError, "occurred_at"),
    (None, {**OUTSIDE, "campaign": "c"}, NotFoundError, "campaign"),
    (None, {"decision_id": "000000000001" + "0" * 16, "clicks": 0}, NotFoundError, "decision_id"),
]


@pytest.mark.parametrize(("about", "fields", "kind", "field"), REFUSALS)
def test_a_refusal_names_the_field_and_changes_nothing(about, fields, kind, field):
    ledger = Ledger(campaigns=[BLOCK, {**RANDOM_COST, "id": "b"}])
    decisions = {name: ledger.grant(campaign=["a"]) for name in ("settled", "pending")}
    decisions["random cost"] = ledger.grant(campaign=["b"])
    ledger.observe(decisions["settled"], clicks=3)
    ledger.observe(**OUTSIDE)
    before = repr(ledger.book)
    with pytest.raises(kind) as refusal:
        ledger.observe(decisions.get(about), **fields)
    assert (refusal.value.field, repr(ledger.book)) == (field, before)


def test_history_teaches_and_costs_nothing():
    ledger = Ledger()
    ledger.observe(campaign="a", event_id="h", impressions=50, clicks=5, cost=500, charge=False)
    campaign = ledger.book.campaigns["a"]
    assert (ledger.balance, ledger.posterior()) == (("0", "0", "100"), (6, 46))
    assert (campaign.history, campaign.totals.clicks) == ((50, 5, 500_000_000, 0, 0), 0)


@pytest.mark.parametrize("half_life", [None, 0.5])
def test_a_thousand_outcomes_in_reverse_order_give_the_same_book(half_life):
    def after(order):
        campaigns = [RANDOM_COST, SLICES[1]]
        settings = {"half_life_days": half_life, "objective": "value", "elasticity": 0.6}
        ledger = Ledger(budget=10**5, campaigns=campaigns, **settings)
        rng, outcomes = random.Random(5), []
        for number in range(500):
            decision = ledger.grant()
            ledger.wait(minutes=4)
            settlement = {"clicks": rng.randint(0, 9), "cost": rng.randint(1, 14)}
            settlement |= {"conversions": rng.randint(0, 4) / 2, "value": rng.randint(0, 90)}
            change = {name: rng.randint(-12, 12) for name in FIGURE_FIELDS}
            outcomes += [(decision, settlement), (decision, {"event_id": str(number), **change})]
        for decision, fields in order(outcomes):
            ledger.observe(decision, **fields)
        totals = [astuple(each.totals) for each in ledger.book.campaigns.values()]
        reported = [*ledger.posterior("a"), *ledger.posterior("b")]
        # What the time of arrival changes is how much is taken to be still on its way.
        ledger.book.memory.has_late_outcomes = False
        ledger.book.evidence_changed()
        return totals, [*reported, *ledger.belief("a").item(), *ledger.belief("b").item()]

    (totals, beliefs), (reversed_totals, reversed_beliefs) = after(list), after(reversed)
    assert totals == reversed_totals
    assert beliefs == pytest.approx(reversed_beliefs, rel=1e-9)

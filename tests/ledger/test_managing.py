import pytest

from nextarm.ledger.refusals import ConflictError, InvalidError
from tests.support.api import BLOCK
from tests.support.ledger import NOON, Ledger

COINS = [{"id": name, "reward": {"model": "binomial"}, "cost": 1} for name in "ab"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"policy": "best"}, "policy: must be one of bts"),
        ({"timezone": "Mars/Olympus"}, "timezone: must be an IANA"),
        ({"pacing": "even"}, "needs ends_at or daily_budget"),
        ({"starts_at": NOON, "ends_at": NOON}, "ends_at must be after"),
        ({"starts_at": "2026-03-01T00:00"}, "starts_at: should have timezone"),
        ({"campaigns": [BLOCK, BLOCK]}, "the id a is used more than once"),
        ({"campaigns": [{"id": "a", "cost": 0}]}, r"campaigns\[0\].cost.amount: must be at least"),
        ({"campaigns": [{"id": "a", "cost": 1, "reward": {"shape": 2}}]}, "both shape and rate"),
        (
            {"campaigns": [{"id": "a", "cost": {"model": "two-point", "low": 1, "high": 2}}]},
            "a poisson reward needs a fixed cost",
        ),
    ],
)
def test_settings_that_cannot_work_are_refused_with_the_cause(settings, message):
    with pytest.raises(InvalidError, match=message):
        Ledger(**settings)


@pytest.mark.parametrize(
    "change",
    [
        lambda ledger: ledger.patch(budget=10**6),
        lambda ledger: ledger.top_up(10**6, "more"),
        lambda ledger: ledger.patch_campaign("a", cost="0.00001"),
        lambda ledger: ledger.add_campaign(**{**COINS[0], "id": "c", "cost": "0.00001"}),
    ],
)
def test_every_change_that_outgrows_the_policy_is_refused_naming_one_that_serves(change):
    ledger = Ledger(budget=20, policy="optimal", campaigns=COINS)
    before = repr(ledger.book)
    with pytest.raises(InvalidError, match=r"optimal cannot serve .*; irs-index can"):
        change(ledger)
    assert repr(ledger.book) == before


def test_the_currency_and_the_reward_model_are_fixed_by_first_use():
    ledger = Ledger()
    ledger.patch(currency="EUR")
    ledger.patch_campaign("a", reward={"model": "poisson"})
    ledger.grant()
    with pytest.raises(ConflictError, match="currency"):
        ledger.patch(currency="USD")
    with pytest.raises(ConflictError, match=r"reward\.model"):
        ledger.patch_campaign("a", reward={"model": "binomial"})


def test_a_top_up_counts_once():
    ledger = Ledger()
    assert [ledger.top_up("0.5", "t"), ledger.top_up(0.5, "t")] == ["recorded", "duplicate"]
    with pytest.raises(ConflictError, match="amount"):
        ledger.top_up(1, "t")
    assert ledger.balance == ("0", "0", "100.5")


def test_a_lowered_budget_keeps_its_reservations_and_goes_negative():
    ledger = Ledger()
    ledger.ask(count=3)
    ledger.patch(budget=5)
    assert ledger.balance == ("0", "30", "-25")


def test_a_new_prior_keeps_the_evidence_and_the_rest_of_the_model():
    ledger = Ledger()
    ledger.observe(ledger.grant(), clicks=3)
    ledger.patch_campaign("a", reward={"alpha": 10})
    assert (ledger.posterior(), ledger.grant().planned_impressions) == ((13, 98), 100)

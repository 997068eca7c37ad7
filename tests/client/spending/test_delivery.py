"""How a spender's plays look to the service's watch over campaigns."""

import pytest

from nextarm.client.spending.play import Play
from nextarm.client.spending.stock import MOST_AUDIENCES, Stock
from nextarm.client.spending.terms import Terms
from tests.support.api import BLOCK, SLICES
from tests.support.spending import decisions, soon

EQUAL = [{**each, "reward": {"shape": 1, "rate": 1}} for each in SLICES]


@pytest.mark.parametrize("campaign", [EQUAL[0], BLOCK], ids=["slice", "block"])
def test_slow_traffic_leaves_a_campaign_healthy_and_teaches_what_was_spent(
    live, open_spender, skip_ahead, campaign
):
    portfolio, plain = live(campaigns=[campaign]), live(campaigns=[campaign])
    spender = open_spender(portfolio)
    for plays in range(1, 9):
        spender.report(soon(lambda: spender.spend(0.1)).decision_id, clicks=1)
        plain.settle(plain.decide(), clicks=1, impressions=1, cost=0.1)
        skip_ahead(61)
        soon(lambda: portfolio.read()["plays"] == plays)
        assert portfolio.read()["pending"] == 1
    spender.close()
    ours, theirs = portfolio.campaign("a"), plain.campaign("a")
    assert (ours["delivery"], theirs["delivery"]) == ("ok", "no-fill")
    assert (ours["spent"], ours["impressions"], ours["overrun"]) == ("0.8", 8, "0")
    for name in ("next_per_cost", "reported_share"):
        assert ours["posterior"][name] == pytest.approx(theirs["posterior"][name])


def test_many_audiences_of_one_slow_campaign_do_not_make_it_silent(live, open_spender):
    favourite = {"id": "a", "cost": 10, "reward": {"shape": 10**9, "rate": 10**6}}
    others = [{**EQUAL[0], "id": f"c{number}"} for number in range(60)]
    portfolio = live(budget=10**4, campaigns=[favourite, *others])
    spender = open_spender(portfolio, ahead=8)
    # It hears only of narrow audiences, so no play of one stands in for another's.
    for each in others:
        soon(lambda: spender.spend(0.001, ["a", each["id"]]))
    soon(lambda: spender.spend(10, ["c0"]))
    soon(lambda: portfolio.campaign("c0")["plays"])
    assert portfolio.campaign("a")["pending"] <= 16
    assert portfolio.campaign("a")["delivery"] == "ok"


def test_a_campaign_that_wins_nothing_is_found_out(live, open_spender):
    portfolio = live(campaigns=SLICES[:1])
    spender = open_spender(portfolio, give_up_after=20)
    for _ in range(80):
        soon(lambda: spender.bid(0.1)).lost()
    spender.close()
    assert [each["unused"] for each in decisions(portfolio)][:4] == [False] * 4
    assert portfolio.campaign("a")["delivery"] == "no-fill"


def test_wins_that_are_told_later_than_losses_leave_a_campaign_healthy(live, open_spender):
    portfolio = live(campaigns=SLICES[:1])
    spender = open_spender(portfolio, give_up_after=20)
    for _ in range(5):
        bids = [soon(lambda: spender.bid(0.1)) for _ in range(25)]
        for bid in bids:
            if bid not in bids[::5]:
                bid.lost()
        for bid in bids[::5]:
            bid.won()
    spender.close()
    campaign = portfolio.campaign("a")
    assert (campaign["delivery"], campaign["spent"]) == ("ok", "2.5")


def test_a_campaign_recovers_at_a_price_that_leaves_a_fifth_of_each_play(live, open_spender):
    portfolio = live(campaigns=SLICES[:1])
    for _ in range(4):
        portfolio.settle(portfolio.decide(), cost=0)
    assert portfolio.campaign("a")["delivery"] == "no-fill"
    spender = open_spender(portfolio)
    for _ in range(24):
        soon(lambda: spender.spend(4))
    spender.close()
    campaign = portfolio.campaign("a")
    assert (campaign["delivery"], campaign["spent"]) == ("ok", "96")


@pytest.fixture
def stock():
    made = Stock(Terms("p", 4, 60, 30, "lost", 20), lambda: None)
    made.add(Play("d", "a", None, 10**9, None, stale_at=10**6, ends_at=10**6))
    return made


def test_losses_that_are_learned_of_together_are_no_losing_streak(stock):
    for second in range(100):
        hold = stock.bid(1, None, second)
        if second % 10 == 0:
            stock.resolve(hold, 1)
    stock.settle(200)
    [play] = stock.open
    assert (play.used.impressions, play.held_nanos) == (10, 0)


def test_an_old_win_that_is_told_late_starts_no_losing_streak(stock):
    holds = [stock.bid(1, None, second) for second in range(30)]
    stock.resolve(holds[-1], 1)
    stock.resolve(holds[0], 1)
    stock.settle(200)
    assert len(stock.open) == 1


def test_audiences_without_end_take_bounded_memory(stock):
    for number in range(2 * MOST_AUDIENCES):
        assert stock.bid(1, frozenset({"a", f"c{number}"}), 0)
    assert len(stock.audiences) == MOST_AUDIENCES

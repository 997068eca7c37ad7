import random
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal, localcontext

import pytest

from nextarm import ApiError, AsyncClient, Client, NextarmError, Spender
from tests.support.api import BLOCK, run_audit
from tests.support.spending import decisions, soon


def test_threads_spend_a_whole_budget_and_pass_no_grant(service, live, open_spender):
    portfolio = live(budget=200)
    spender = open_spender(portfolio)

    def serve(seed):
        rng, paid, clicks, open_bids = random.Random(seed), [], 0, []
        for _ in range(300):
            price = Decimal(rng.randrange(1, 300)) / 1000
            open_bids.append((soon(lambda: spender.bid(price)), price))
            while len(open_bids) > rng.randrange(3):
                bid, most = open_bids.pop(0)
                if rng.random() < 0.3:
                    bid.lost()
                    continue
                paid.append(most * rng.randrange(5, 11) / 10)
                bid.won(paid[-1])
                clicks += rng.random() < 0.1 and spender.report(bid.decision_id, clicks=1)
        for bid, _ in open_bids:
            bid.lost()
        return len(paid), clicks, sum(paid)

    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            shown, clicks, spent = map(sum, zip(*pool.map(serve, range(4)), strict=True))
    finally:
        sys.setswitchinterval(before)
    while 200 - spent >= Decimal("0.5"):
        soon(lambda: spender.spend("0.05"))
        shown, spent = shown + 1, spent + Decimal("0.05")
    assert spender.close() == []

    read = portfolio.read()
    assert (read["impressions"], read["clicks"], Decimal(read["spent"])) == (shown, clicks, spent)
    assert (read["pending"], read["overrun"]) == (0, "0")
    assert run_audit(service, portfolio).differences == []


def test_open_bids_hold_their_money_until_their_notices(live, open_spender):
    portfolio = live(budget=10)
    spender = open_spender(portfolio)
    first, second = spender.bid(6), spender.bid(4)
    assert spender.bid(1) is None
    with pytest.raises(NextarmError, match="more than was bid"):
        first.won(7)
    first.won(5)
    first.lost()
    assert (spender.bid(2), spender.spend(1).campaign) == (None, first.campaign)
    second.lost()
    spender.close()
    assert (portfolio.read()["spent"], portfolio.read()["impressions"]) == ("6", 2)


def test_a_block_ends_at_its_planned_impressions(live, open_spender):
    portfolio = live(campaigns=[BLOCK])
    spender = open_spender(portfolio)
    for _ in range(190):
        bid = soon(lambda: spender.spend(0.01))
    spender.report(bid.decision_id, clicks=95)
    spender.close()
    first, second, *rest = decisions(portfolio)
    assert [(each["impressions"], each["cost"]) for each in (first, second)] == [
        (100, "1"),
        (90, "0.9"),
    ]
    assert second["clicks"] == 95
    assert rest
    assert all(each["unused"] for each in rest)


def test_prices_finer_than_a_millionth_are_rounded_only_in_their_sum(live, open_spender):
    portfolio = live()
    spender = open_spender(portfolio)
    with localcontext(prec=2):
        for price in (0.0001234, "0.0001234", Decimal("0.0001234")) * 1000:
            spender.spend(price)
        spender.close()
    assert portfolio.read()["spent"] == "0.3702"


def test_reports_go_with_the_settlement_or_after_it_and_count_once(live, open_spender):
    portfolio = live()
    spender, elsewhere = open_spender(portfolio), open_spender(portfolio)
    name = spender.spend(4).decision_id
    spender.report(name, clicks=1, value=5)
    spender.report(name, value="2.5")
    spender.spend(6)
    soon(lambda: portfolio.read()["plays"])
    spender.report(name, clicks=1)
    spender.report("no such decision", clicks=1)
    for each in (spender, elsewhere):
        each.report(name, conversions=0.5, value=20, event_id="order")
        assert each.close() == []
    logged = portfolio.read(f"/decisions/{name}")
    figures = ("clicks", "conversions", "value")
    assert [logged["settlement"][each] for each in figures] == [1, 2, "7.5"]
    assert [logged["adjustments"][each] for each in figures] == [1, 0.5, "20"]
    assert (spender.report(name, clicks=1), spender.bid(1), spender.reason) == (
        False,
        None,
        "closed",
    )


@pytest.mark.parametrize(("assumed", "at_first"), [("won", "6"), ("lost", "0")])
def test_a_late_notice_corrects_what_was_assumed(live, open_spender, skip_ahead, assumed, at_first):
    portfolio = live()
    spender = open_spender(portfolio, without_notice=assumed)
    winner, loser = spender.bid(2), spender.bid(4)
    skip_ahead(61)
    soon(lambda: decisions(portfolio)[0]["state"] == "settled")
    assert portfolio.read()["spent"] == at_first
    winner.won(1.5)
    loser.lost()
    spender.close()
    assert (portfolio.read()["spent"], portfolio.read()["impressions"]) == ("1.5", 1)


def test_a_campaign_funded_for_its_own_impressions_does_not_take_everyones(live, open_spender):
    rates = {"good": 10**6, "poor": 10**3}
    priors = {name: {"shape": shape, "rate": 10**6} for name, shape in rates.items()}
    portfolio = live(campaigns=[{"id": n, "cost": 10, "reward": priors[n]} for n in rates])
    spender = open_spender(portfolio)
    assert spender.spend(0.1).campaign == "good"
    assert soon(lambda: spender.spend(0.1, ["poor"])).campaign == "poor"
    assert spender.spend(5).campaign == "good"
    # The service has granted the next plays some time before the spender holds them.
    soon(lambda: len(spender._courier().stock.open) > 2)
    assert {spender.spend(0.1).campaign for _ in range(100)} == {"good"}
    assert (spender.bid(0.1, []), spender.reason) == (None, "no_eligible_campaign")
    soon(lambda: spender.bid(0.1, ["unknown"]) is None and spender.reason == "refused")


def test_a_paced_portfolio_is_asked_again_only_when_it_said(live, relay, open_spender, skip_ahead):
    portfolio = live(daily_budget=20, pacing="even")
    spender = open_spender(portfolio, hold_seconds=10**6)
    name = spender.spend(10).decision_id
    soon(lambda: spender.bid(1) is None and spender.reason == "paced")

    def asks_after(seconds):
        skip_ahead(seconds)
        # Each report that arrives shows that another round has been made.
        for clicks in range(portfolio.read()["clicks"] + 1, portfolio.read()["clicks"] + 4):
            spender.bid(1)
            spender.report(name, clicks=1)
            soon(lambda: portfolio.read()["clicks"] == clicks)
        return sum("/next-arm" in path for path in relay.seen)

    wait, asks = portfolio.decide()["retry_after_seconds"], asks_after(0)
    assert (asks_after(wait / 2), asks_after(wait / 2 + 1)) == (asks, asks + 1)


def test_it_stops_for_a_pause_and_goes_on_after_it(live, open_spender, skip_ahead):
    portfolio = live()
    spender = open_spender(portfolio)
    spender.spend(1)
    portfolio.patch(status="paused")
    skip_ahead(61)
    soon(lambda: portfolio.read()["pending"] == 0)
    assert (spender.bid(1), spender.reason) == (None, "paused")
    portfolio.patch(status="active")
    skip_ahead(11)
    assert soon(lambda: spender.spend(1))


def test_bad_input_is_named(service, live, open_spender):
    portfolio = live()
    spender, client = open_spender(portfolio), Client(service.url)
    for call, said in [
        *[(lambda p=p: spender.bid(p), "price") for p in (-1, float("nan"), "1e99", None, True)],
        (lambda: spender.bid(1, "a"), "collection of ids"),
        (lambda: spender.bid(1, [7]), "7 is not one"),
        (lambda: spender.report("\ud800", clicks=1), "decision_id"),
        (lambda: spender.report("d", event_id=""), "event_id"),
        (lambda: spender.report("d", clicks=0.5), "clicks"),
        (lambda: Spender(AsyncClient(), "p"), "takes a Client"),
        (lambda: Spender(client, "p", ahead=0), "ahead"),
        (lambda: Spender(client, "p", without_notice="maybe"), "without_notice"),
    ]:
        with pytest.raises(NextarmError, match=said):
            call()
    with pytest.raises(ApiError, match="404"):
        Spender(client, "no-such-portfolio")


def test_a_signal_that_closes_it_in_the_middle_of_a_bid_loses_nothing(
    live, open_spender, monkeypatch
):
    portfolio, unsent = live(), []
    spender = open_spender(portfolio)
    soon(lambda: spender.spend(1))

    def interrupted():
        unsent.extend(spender.close(2))
        return 0.0

    # A bid reads the clock under the lock.
    monkeypatch.setattr("nextarm.client.spending.spender.clock", interrupted)
    assert spender.bid(1) is None
    assert unsent == []
    assert (portfolio.read()["spent"], portfolio.read()["reserved"]) == ("1", "0")

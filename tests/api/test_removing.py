from nextarm import Client
from tests.support.api import Live, ok, refused
from tests.support.servers import psql, wait_until

TABLES = ("campaigns", "decisions", "events", "periods")


def rows_of(service, portfolio):
    counts = [f"SELECT count(*) FROM {name} WHERE portfolio = '{portfolio.id}'" for name in TABLES]
    return sum(map(int, psql(service.settings["database_url"], *counts).split()))


def test_only_a_paused_portfolio_with_nothing_pending_is_removed(service, live, http):
    portfolio, other = live(), live()
    decision = portfolio.decide(request_id="r")
    refused(http.delete(portfolio.path), 409, "status")
    ok(portfolio.patch(status="paused"))
    refused(http.delete(portfolio.path), 409, "pending")
    portfolio.settle(decision, clicks=1)
    before = rows_of(service, other)
    with Client(service.url) as client:
        client.delete_portfolio(portfolio.id)
    assert (rows_of(service, portfolio), rows_of(service, other)) == (0, before)
    for response in (portfolio.ask(), http.get(portfolio.path), http.delete(portfolio.path)):
        refused(response, 404, "portfolio")

    again = Live(http, id=portfolio.id)
    assert (again.decide(request_id="r")["state"], again.read()["clicks"]) == ("pending", 0)
    refused(again.observe(decision_id=decision["decision_id"], clicks=1), 404, "decision_id")


def test_a_removal_that_was_cut_short_is_finished_in_steps(service, live, http):
    portfolio = live(budget=10**6, policy="bts")
    for _ in range(6):
        portfolio.decide_many(1000)
    cut_short = (
        f"UPDATE portfolios SET removed_at = now(), version = 99 WHERE id = '{portfolio.id}'"
    )
    psql(service.settings["database_url"], cut_short)
    refused(portfolio.ask(), 404, "portfolio")
    wait_until(lambda: rows_of(service, portfolio) == 0)

from datetime import UTC, datetime, timedelta
from uuid import uuid4

import orjson
import pytest
from scipy import stats

from nextarm.api.portfolio_views import PortfolioCopy
from tests.support.api import BLOCK, ok, refused
from tests.support.ledger import Ledger


def test_a_portfolio_reads_back_with_its_defaults_and_beliefs(live):
    portfolio = live(name="Spring 🌱", campaigns=[BLOCK, {"id": "b", "cost": 50, "budget": 120}])
    portfolio.settle(portfolio.decide(campaign="a"), clicks=4, cost="12.5")
    portfolio.decide(campaign="b")
    read = portfolio.read()
    block, slices = read["campaigns"]
    assert (read["name"], read["currency"], read["on_expiry"]) == ("Spring 🌱", "USD", "charge")
    money = [read[name] for name in ("spent", "reserved", "remaining", "overrun")]
    assert (money, read["version"]) == (["12.5", "50", "937.5", "2.5"], 4)
    assert (block["plays"], block["clicks"], block["remaining"]) == (1, 4, None)
    assert (slices["pending"], slices["remaining"]) == (1, "70")

    belief, per_cost = stats.beta(5, 97), 100 / 10
    assert (block["posterior"]["alpha"], block["posterior"]["beta"]) == (5, 97)
    assert list(block["posterior"]["clicks_per_cost"].values()) == pytest.approx(
        [per_cost * each for each in (belief.mean(), *belief.interval(0.95))]
    )
    assert (slices["posterior"]["shape"], slices["posterior"]["rate"]) == (1, (12.5 + 30) / 5)


def test_an_id_is_created_once(live, http):
    portfolio = live()
    refused(http.post("/portfolios", json={"id": portfolio.id, "budget": 5}), 409, "id")
    refused(http.post(f"{portfolio.path}/campaigns", json=BLOCK), 409, "id")
    assert portfolio.read()["budget"] == "1000"


def test_the_list_is_paged_in_order_of_id(live, http):
    made = {live().id for _ in range(5)}
    seen, query = [], {"limit": 2, "campaigns": False}
    while True:
        page = ok(http.get("/portfolios", params=query))
        seen += [each["id"] for each in page["portfolios"]]
        if page["next_cursor"] is None:
            break
        query["cursor"] = page["next_cursor"]
    assert made <= set(seen)
    assert seen == sorted(set(seen))


def test_only_settings_change_the_etag_and_a_stale_one_is_refused(live, http):
    portfolio = live()
    etag = http.get(portfolio.path).headers["etag"]
    portfolio.settle(portfolio.decide())
    changed = http.patch(portfolio.path, json={"budget": 500}, headers={"If-Match": etag})
    assert ok(changed)["remaining"] == "490"
    assert changed.headers["etag"] != etag
    stale = http.patch(portfolio.path, json={"budget": 900}, headers={"If-Match": etag})
    refused(stale, 412, "If-Match")


def test_a_patch_leaves_the_rest_and_null_clears(live):
    portfolio = live(daily_budget=50, name="kept")
    after = ok(portfolio.patch(daily_budget=None, status="paused"))
    assert (after["daily_budget"], after["name"]) == (None, "kept")
    assert portfolio.decide()["reason"] == "paused"
    refused(portfolio.patch(budget=None), 422, "budget")
    refused(portfolio.patch(id="other"), 422, "id")


def test_a_top_up_counts_once(live, http):
    portfolio = live()
    body = {"amount": "0.25", "event_id": "invoice-1"}
    answers = [ok(http.post(f"{portfolio.path}/top-ups", json=body)) for _ in range(2)]
    assert [tuple(each.values()) for each in answers] == [
        ("recorded", "1000.25", "1000.25"),
        ("duplicate", "1000.25", "1000.25"),
    ]


def test_campaigns_are_added_repriced_and_archived_while_decisions_are_pending(live, http):
    portfolio = live(campaigns=[BLOCK])
    pending = portfolio.decide()
    ok(http.post(f"{portfolio.path}/campaigns", json={"id": "b", "cost": 3}), 201)
    assert ok(portfolio.patch_campaign("a", cost=20))["cost"] == {"model": "fixed", "amount": "20"}
    assert portfolio.decide(campaign="a")["max_spend"] == "20"
    ok(portfolio.patch_campaign("a", status="archived"))
    assert portfolio.decide(campaign="a")["reason"] == "no_eligible_campaign"
    assert portfolio.decide()["campaign"] == "b"
    assert portfolio.settle(pending, clicks=2)["remaining"] == "967"
    assert portfolio.campaign("a")["clicks"] == 2


def test_ten_thousand_campaigns_are_served_and_no_more(live, http):
    portfolio = live(campaigns=[{"id": f"c{n}", "cost": 1} for n in range(10_000)], policy="bts")
    assert len(portfolio.decide_many(3)["decisions"]) == 3
    refused(http.post(f"{portfolio.path}/campaigns", json=BLOCK), 422, "campaigns")
    too_wide = {"portfolio": portfolio.id, "count": 11, "explain": True}
    refused(http.post("/next-arm/batch", json=too_wide), 422, "explain")


def test_every_way_of_reading_a_large_portfolio_gives_the_same_campaigns(live, http):
    campaigns = [{"id": f"c{1100 - n}", "cost": 1 + n % 7} for n in range(1100)]
    portfolio = live(id=f"{uuid4().hex}-", campaigns=campaigns, policy="bts")
    for decision in portfolio.decide_many(40)["decisions"][:30]:
        portfolio.settle(decision, clicks=3)
    whole = portfolio.read()
    assert [each["id"] for each in whole["campaigns"]] == [each["id"] for each in campaigns]

    pages = [portfolio.read("/campaigns", limit=550)]
    pages.append(portfolio.read("/campaigns", limit=550, cursor=pages[0]["next_cursor"]))
    assert pages[0]["campaigns"] + pages[1]["campaigns"] == whole["campaigns"]
    assert (pages[1]["next_cursor"], pages[1]["version"]) == (None, whole["version"])
    assert portfolio.campaign("c1") == whole["campaigns"][-1]
    query = {"cursor": portfolio.id[:-1], "limit": 1}
    assert ok(http.get("/portfolios", params=query))["portfolios"] == [whole]

    assert portfolio.read("/campaigns", cursor=2000)["campaigns"] == []
    refused(http.get(f"{portfolio.path}/campaigns?cursor=c7"), 422, "cursor")
    refused(http.get("/portfolios/absent/campaigns"), 404, "portfolio")


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_a_list_without_campaigns_still_counts_them_and_their_money_today(live, http, zone):
    portfolio = live(id=f"{uuid4().hex}-", timezone=zone)
    yesterday = (datetime.now(UTC) - timedelta(1)).isoformat()
    ok(portfolio.observe(campaign="a", event_id="old", clicks=1, cost=7, occurred_at=yesterday))
    for campaign in "ab":
        portfolio.decide(campaign=campaign)
    whole, query = portfolio.read(), {"cursor": portfolio.id[:-1], "limit": 1, "campaigns": False}
    assert (whole["committed_today"], len(whole.pop("campaigns"))) == ("20", 2)
    assert ok(http.get("/portfolios", params=query))["portfolios"] == [whole]


def test_a_copy_stays_as_it_was_while_the_book_moves_on():
    ledger = Ledger(half_life_days=3)
    pending = ledger.grant()
    early, late = (PortfolioCopy(ledger.book, ledger.now) for _ in range(2))
    before = orjson.dumps(early.view())
    ledger.observe(pending, clicks=5)
    ledger.grant()
    assert orjson.dumps(late.view()) == before
    assert orjson.dumps(PortfolioCopy(ledger.book, ledger.now).view()) != before

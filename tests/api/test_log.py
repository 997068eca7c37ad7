from tests.support.api import refused


def test_decisions_are_paged_from_the_newest_and_filtered(live):
    portfolio = live()
    first = portfolio.decide_many(4, campaign=["a"], request_id="four")["decisions"]
    second = portfolio.decide_many(3, campaign=["b"])["decisions"]
    portfolio.settle(first[1], clicks=2)

    def numbers(**query):
        return [each["number"] for each in portfolio.read("/decisions", **query)["decisions"]]

    page = portfolio.read("/decisions", limit=5)
    last_page = portfolio.read("/decisions", limit=2, cursor=page["next_cursor"])
    assert [each["decision_id"] for each in page["decisions"] + last_page["decisions"]] == [
        each["decision_id"] for each in reversed(first + second)
    ]
    assert last_page["next_cursor"] is None
    middle = page["decisions"][0]["decided_at"]
    assert numbers(campaign="b") == numbers(since=middle) == [7, 6, 5]
    assert numbers(request_id="four") == numbers(until=middle) == [4, 3, 2, 1]
    assert (numbers(state="settled"), numbers(request_id="none")) == ([2], [])


def test_one_decision_shows_its_settlement_its_adjustments_and_their_sum(live, http):
    portfolio = live()
    decision = portfolio.decide()
    portfolio.settle(decision, clicks=2, impressions=40)
    portfolio.observe(decision_id=decision["decision_id"], event_id="e", clicks=1, cost="-0.5")
    read = portfolio.read(f"/decisions/{decision['decision_id']}")
    assert read["settlement"] == {
        "impressions": 40,
        "clicks": 2,
        "cost": "10",
        "conversions": 0,
        "value": "0",
    }
    assert read["adjustments"] == {
        "impressions": 0,
        "clicks": 1,
        "cost": "-0.5",
        "conversions": 0,
        "value": "0",
    }
    assert (read["state"], read["clicks"], read["cost"]) == ("settled", 3, "9.5")
    elsewhere = live()
    elsewhere.decide()
    refused(http.get(f"{elsewhere.path}/decisions/{decision['decision_id']}"), 404, "decision_id")


def test_history_follows_local_days_and_hours(live):
    portfolio = live(timezone="Asia/Kolkata")
    spend = {"2025-01-01T18:29:00Z": 1, "2025-01-01T18:31:00Z": 2, "2025-01-01T19:40:00Z": 4}
    portfolio.observe_many(
        {"campaign": "ab"[cost > 2], "event_id": at, "occurred_at": at, "cost": cost}
        for at, cost in spend.items()
    )

    def spent(**query):
        periods = portfolio.read("/history", **query)["periods"]
        return {each["starts_at"][5:16]: each["spent"] for each in periods}

    assert spent() == {"12-31T18:30": "1", "01-01T18:30": "6"}
    assert spent(interval="hour") == {"01-01T17:30": "1", "01-01T18:30": "2", "01-01T19:30": "4"}
    assert spent(limit=1) == spent(since="2025-01-01T18:30:00Z") == {"01-01T18:30": "6"}
    assert spent(until="2025-01-01T18:30:00Z") == {"12-31T18:30": "1"}
    assert spent(since="2025-01-01T19:41:00Z", interval="hour") == {"01-01T19:30": "4"}
    assert spent(since="2025-02-01T00:00:00Z") == {}
    latest = portfolio.read("/history", campaign="b")["periods"][-1]
    assert {name: each["spent"] for name, each in latest["campaigns"].items()} == {"b": "4"}
    assert live().read("/history")["periods"] == []

import csv
import json
from collections import Counter
from decimal import Decimal

import pytest

from tests.offline.samples import real
from tests.support.api import BLOCK, ok


def test_a_refused_item_of_a_batch_fails_alone(live, http):
    portfolio, other = live(campaigns=[BLOCK]), live()
    named = {"portfolio": portfolio.id, "decision_id": portfolio.decide()["decision_id"]}
    outside = {"portfolio": other.id, "campaign": "a"}
    items = [
        ({**named, "event_id": "late-click", "clicks": 1}, "recorded", None),
        ({**named, "clicks": 101}, "rejected", 422),
        ({**named, "clicks": 2}, "recorded", None),
        ({**named, "clicks": 2}, "duplicate", None),
        ({**named, "clicks": 3}, "rejected", 409),
        ({**named, "portfolio": "nowhere", "clicks": 3}, "rejected", 404),
        ("not an object", "rejected", 422),
        ({**outside, "event_id": "all", "cost": 10**12}, "recorded", None),
        ({**outside, "event_id": "more", "cost": "0.000001"}, "rejected", 422),
        ({**outside, "event_id": "history", "cost": 1, "charge": False}, "recorded", None),
    ]
    body = {"outcomes": [item for item, _, _ in items]}
    results = ok(http.post("/observe/batch", json=body))["results"]
    assert [(each["status"], each.get("problem", {}).get("status")) for each in results] == [
        (status, code) for _, status, code in items
    ]
    assert (portfolio.read()["clicks"], other.read()["remaining"]) == (3, "-999999999000")


def test_a_real_report_sent_as_history_adds_up_and_steers_the_next_decisions(live):
    with real("bing_api_daily.csv").open() as file:
        rows = list(csv.DictReader(file))
    expected = json.loads(real("expected.json").read_text())["bing_api_daily.csv"]
    ids = sorted({row["CampaignId"] for row in rows})
    portfolio = live(budget=10_000, campaigns=[{"id": each, "cost": 5} for each in ids])
    outcomes = [
        {
            "campaign": row["CampaignId"],
            "event_id": str(number),
            "occurred_at": f"{row['TimePeriod']}T12:00:00Z",
            "impressions": int(row["Impressions"]),
            "clicks": int(row["Clicks"]),
            "cost": float(row["Spend"]),
            "charge": False,
        }
        for number, row in enumerate(rows)
    ]
    for status in ("recorded", "duplicate"):
        batches = [outcomes[start : start + 1000] for start in range(0, len(rows), 1000)]
        results = [each for batch in batches for each in portfolio.observe_many(batch)]
        assert Counter(each["status"] for each in results) == {status: expected["rows"]}

    read = portfolio.read()
    history = {each["id"]: each["history"] for each in read["campaigns"]}
    for name in ("impressions", "clicks", "cost"):
        assert sum(Decimal(each[name]) for each in history.values()) == Decimal(str(expected[name]))
    assert read["spent"] == "0"

    rates = {
        name: each["clicks"] / float(each["cost"])
        for name, each in history.items()
        if each["clicks"]
    }
    chosen = [each["campaign"] for each in portfolio.decide_many(200)["decisions"]]
    bought = sum(rates.get(name, 0) for name in chosen) / len(chosen)
    assert bought == pytest.approx(max(rates.values()), rel=0.25)
    assert bought > 1.5 * expected["clicks"] / expected["cost"]

"""A poor campaign's daily minimum beside a rival whose plays are large, over one whole day."""

from collections import Counter
from datetime import timedelta

import pytest

from tests.support.ledger import NOON, Ledger

MIDNIGHT = NOON + timedelta(hours=12)
GOOD = {"id": "good", "cost": 50, "reward": {"shape": 1000, "rate": 100}}
POOR = {"id": "poor", "cost": 10, "reward": {"shape": 1000, "rate": 100_000}}
PACED = [{"pacing": "even"}, {"pacing": "traffic", "traffic_curve": [1] * 12 + [3] * 12}]


def granted_in_a_day(**settings):
    ledger, granted = Ledger(MIDNIGHT, **settings), Counter()
    for _ in range(144):
        for decision in ledger.grant_all():
            granted[decision.campaign] += decision.grant_micros / 1e6
            ledger.observe(decision, clicks=500 * (decision.campaign == "good"))
        ledger.wait(minutes=10)
    return granted


@pytest.mark.parametrize("pace", PACED)
def test_it_is_met_beside_the_campaigns_own_cap(pace):
    campaigns = [GOOD, {**POOR, "daily_minimum": 100, "daily_budget": 100}]
    granted = granted_in_a_day(budget=1000, daily_budget=120, campaigns=campaigns, **pace)
    assert granted == {"poor": 100, "good": 20}


@pytest.mark.parametrize("pace", PACED)
def test_it_is_met_in_a_paced_flight(pace):
    campaigns, ends_at = [GOOD, {**POOR, "daily_minimum": 80}], MIDNIGHT + timedelta(days=10)
    assert granted_in_a_day(budget=1000, ends_at=ends_at, campaigns=campaigns, **pace)["poor"] == 80

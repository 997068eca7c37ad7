"""Two workers on one database, which must behave as one."""

import asyncio
from collections import Counter

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.support.api import BLOCK, Live, connect, ok
from tests.support.servers import Service, new_database, wait_until

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def pair(postgres, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pair")
    with Service(
        folder, "--workers", 2, database_url=new_database(postgres), log_level="debug"
    ) as service:
        http = connect(service)

        def both_have_answered():
            http.get("/healthz", headers={"Connection": "close"})
            lines = [line for line in service.log.splitlines() if '"/healthz"' in line]
            return len({line.split('"process": ')[1].split(",")[0] for line in lines}) == 2

        wait_until(both_have_answered, seconds=120, every=0.01)
        yield service


def at_once(service, count, method, path, **options):
    async def send():
        limits = httpx.Limits(max_connections=count)
        async with httpx.AsyncClient(base_url=service.url, limits=limits, timeout=60) as http:
            return await asyncio.gather(
                *[http.request(method, path, **options) for _ in range(count)]
            )

    return [ok(response) for response in asyncio.run(send())]


def read_metrics(http):
    families = text_string_to_metric_families(http.get("/metrics").text)
    return Counter(
        {
            (sample.name.removeprefix("nextarm_"), *sorted(sample.labels.values())): sample.value
            for family in families
            for sample in family.samples
        }
    )


def test_200_requests_at_once_fund_exactly_the_ten_plays_that_fit(pair):
    portfolio = Live(connect(pair), budget=100, campaigns=[BLOCK])
    answers = at_once(pair, 200, "GET", f"/next-arm?portfolio={portfolio.id}")
    assert Counter(each["reason"] for each in answers) == {None: 10, "budget_reserved": 190}
    assert len({each["decision_id"] for each in answers if each["campaign"]}) == 10
    assert portfolio.read()["remaining"] == "0"


def test_one_request_and_one_outcome_sent_50_times_at_once_count_once(pair):
    portfolio = Live(connect(pair))
    answers = at_once(pair, 50, "GET", f"/next-arm?portfolio={portfolio.id}&request_id=r")
    [decision_id] = {each["decision_id"] for each in answers}
    outcome = {"portfolio": portfolio.id, "decision_id": decision_id, "clicks": 3}
    receipts = at_once(pair, 50, "POST", "/observe", json=outcome)
    assert Counter(each["status"] for each in receipts) == {"recorded": 1, "duplicate": 49}
    after = portfolio.read()
    assert (after["clicks"], after["spent"], after["reserved"]) == (3, "10", "0")


def test_metrics_add_up_over_the_workers(pair):
    http = connect(pair)
    before = read_metrics(http)
    portfolio = Live(http, budget=600, campaigns=[BLOCK], reservation_ttl_seconds=1)
    answers = at_once(pair, 100, "GET", f"/next-arm?portfolio={portfolio.id}")
    wait_until(lambda: portfolio.read()["pending"] == 0)
    late = next(each["decision_id"] for each in answers if each["campaign"])
    outcome = {"portfolio": portfolio.id, "decision_id": late, "clicks": 0, "cost": "12.5"}
    at_once(pair, 20, "POST", "/observe", json=outcome)

    counted = read_metrics(http) - before
    nothing = (
        counted["decisions_total", "budget_reserved"]
        + counted["decisions_total", "budget_exhausted"]
    )
    assert (counted["decisions_total", "funded"], nothing) == (60, 40)
    assert counted["request_duration_seconds_count", "/next-arm", "200", "GET"] == 100
    assert (counted["outcomes_total", "recorded"], counted["outcomes_total", "duplicate"]) == (
        1,
        19,
    )
    assert (counted["expiries_total",], counted["late_outcomes_total",]) == (60, 1)
    assert (counted["overrun_total", "USD"], counted["spent", portfolio.id]) == (2.5, 602.5)
    assert counted["group_size_sum",] >= 61

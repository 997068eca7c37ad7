"""The alert rules in examples/, as Prometheus reads them."""

import re
import subprocess
from pathlib import Path

import pytest
import yaml

from tests.support.network import program

RULES = Path(__file__).parents[1] / "examples" / "alerts.yaml"
ALERTS = [
    rule["alert"]
    for group in yaml.safe_load(RULES.read_text())["groups"]
    for rule in group["rules"]
]

REQUESTS = "nextarm_request_duration_seconds"
ONE, TWO = (f'up{{job="nextarm", instance="{name}"}}' for name in "12")
UNREADY = f'{REQUESTS}_count{{route="/readyz", status="503"}}'
FAILED = f'{REQUESTS}_count{{route="/observe/batch", status="503"}}'
QUICK = f'{REQUESTS}_bucket{{route="/next-arm", le="0.1"}}'
SPENT, BUDGET = (f'nextarm_{name}{{portfolio="p"}}' for name in ("spent", "budget"))
REJECTED = 'nextarm_outcomes_total{status="rejected"}'
OVERRUN = 'nextarm_overrun_total{currency="USD"}'
# Each series as its first value and its rise a minute, with a few mishaps below the thresholds.
HEALTHY = {
    ONE: "1+0",
    TWO: "1+0",
    f'{REQUESTS}_count{{route="/readyz", status="200"}}': "0+6",
    UNREADY: "0+1",
    f'{REQUESTS}_count{{route="/next-arm", status="200"}}': "0+1000",
    FAILED: "0+5",
    QUICK: "0+995",
    f'{REQUESTS}_bucket{{route="/next-arm", le="1.0"}}': "0+1000",
    f'{REQUESTS}_bucket{{route="/next-arm", le="+Inf"}}': "0+1000",
    SPENT: "0+1",
    BUDGET: "1000+0",
    OVERRUN: "3+0",
    'nextarm_outcomes_total{status="recorded"}': "0+1000",
    REJECTED: "0+5",
    "nextarm_expiries_total": "0+20",
}
TROUBLES = [
    ({}, []),
    ({ONE: "0+0", TWO: "0+0"}, ["Down", "ReplicaDown"]),
    ({ONE: "0+0"}, ["ReplicaDown"]),
    ({UNREADY: "0+12"}, ["NotReady"]),
    ({FAILED: "0+20"}, ["Errors"]),
    ({QUICK: "0+900"}, ["Slow"]),
    ({SPENT: "1001+1"}, ["Overspent"]),
    ({SPENT: "1000+0"}, []),
    ({SPENT: "700+1"}, ["BudgetRunningOut"]),
    ({OVERRUN: "0+1"}, ["CostsAboveGrants"]),
    ({REJECTED: "0+20"}, ["OutcomesRejected"]),
    ({"nextarm_expiries_total": "0+100"}, ["ReportsMissing"]),
    ({'nextarm_campaign_delivery{delivery="silent"}': "1+0"}, ["CampaignNotDelivering"]),
]


def promtool(*arguments):
    done = subprocess.run([program("promtool"), *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def scenario(changes, firing):
    series = [
        {"series": name, "values": f"{rise}x100"} for name, rise in (HEALTHY | changes).items()
    ]
    expected = [{"labels": f'{{alertname="Nextarm{name}"}}', "value": 1} for name in firing]
    query = 'group by (alertname) (ALERTS{alertstate="firing"})'
    check = {"expr": query, "eval_time": "100m", "exp_samples": expected}
    return {
        "name": str(changes),
        "interval": "1m",
        "input_series": series,
        "promql_expr_test": [check],
    }


@pytest.mark.slow
def test_each_alert_fires_for_its_own_trouble_and_for_no_other(tmp_path):
    assert {f"Nextarm{name}" for _, firing in TROUBLES for name in firing} == set(ALERTS)
    promtool("check", "rules", "--lint-fatal", RULES)
    tests = {"rule_files": [str(RULES)], "tests": [scenario(*each) for each in TROUBLES]}
    (tmp_path / "tests.yaml").write_text(yaml.safe_dump(tests))
    promtool("test", "rules", tmp_path / "tests.yaml")


def test_the_service_has_every_metric_that_the_alerts_name(http):
    served = re.findall(r"(?m)^(?:# TYPE )?(nextarm_\w+)", http.get("/metrics").text)
    assert set(re.findall(r"nextarm_\w+", RULES.read_text())) <= set(served)

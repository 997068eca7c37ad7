"""Records a release for later code to honour: `python -m tests.compatibility.freeze`."""

import hashlib
import json
import re
import shutil
import subprocess
import tempfile
from importlib.metadata import version
from pathlib import Path

from nextarm.store.bundled import MIGRATIONS
from nextarm.store.embedded import embedded_postgres
from nextarm.store.postgres_process import installation
from tests.compatibility.surface import flags_and_arguments
from tests.support.api import BLOCK, Live, connect, ok
from tests.support.servers import Service, psql, wait_until

ROOT = Path(__file__).parents[2]
RELEASES, PROGRAMS = (Path(__file__).parent / name for name in ("releases", "programs"))
CLIENT = [f"service/nextarm/{part}" for part in ("__init__.py", "errors.py", "answers", "client")]
# Made for this record alone, and good for nothing but the database in it.
KEY = "the-key-of-the-recorded-database"
CAMPAIGNS = [
    {**BLOCK, "name": "Früh 'ling'", "dispersion": 2, "budget": 500, "daily_budget": 400},
    {"id": "b", "cost": "0.5", "reward": {"shape": 2, "rate": 3}},
    {**BLOCK, "id": "c", "cost": {"model": "two-point", "low": 1, "high": 4}},
    {**BLOCK, "id": "d", "cost": {"model": "gamma", "mean": 2, "max": 6}},
    {"id": "e", "cost": 5},
]
FUNNEL = {
    "budget": 10**6,
    "daily_budget": 10**6,
    "objective": "value",
    "elasticity": 0.7,
    "half_life_days": 30,
    "holdout": 0.4,
    "reservation_ttl_seconds": 10**9,
    "campaigns": [
        {"id": "a", "cost": 1, "daily_minimum": 2, "baseline_weight": 3},
        {"id": "b", "cost": 1, "elasticity": 0.5},
    ],
}


def migration_hashes():
    files = sorted((MIGRATIONS / "versions").glob("*.py"))
    return {each.name: hashlib.sha256(each.read_text().encode()).hexdigest() for each in files}


def live_a_little(portfolio):
    """Every kind of event, and decisions in every state. Returns requests that may be repeated."""
    named = {"portfolio": portfolio.id}
    batch = {**named, "count": 3, "request_id": "batch"}
    decisions = [portfolio.decide(campaign=each["id"]) for each in CAMPAIGNS]
    ok(portfolio.http.post("/next-arm/batch", json=batch))
    ok(portfolio.patch(reservation_ttl_seconds=1, on_expiry="no-clicks", timezone="Europe/Paris"))
    late, _ = portfolio.decide_many(2)["decisions"]
    wait_until(lambda: portfolio.read()["pending"] == 8)
    ok(portfolio.patch_campaign("e", status="archived"))

    ids = [{**named, "decision_id": each["decision_id"]} for each in (*decisions, late)]
    outside = {**named, "campaign": "a", "impressions": 70, "clicks": 3, "cost": "7.25"}
    outcomes = [
        *[{**each, "clicks": 2, "cost": 3} for each in (*ids[:4], ids[5])],
        *[{**ids[n], "event_id": f"change-{n}", "clicks": 1, "cost": -1} for n in (0, 4)],
        {**outside, "event_id": "spend"},
        {**outside, "event_id": "history", "occurred_at": "2026-01-05T10:00:00Z", "charge": False},
    ]
    requests = [("/observe", each) for each in outcomes]
    requests.append((f"{portfolio.path}/top-ups", {"amount": "0.000001", "event_id": "more"}))
    for path, body in requests:
        ok(portfolio.http.post(path, json=body))
    return [*requests, ("/next-arm/batch", batch)]


def use_the_funnel(portfolio):
    """Revenue, revisions, a play handed back, and a log that is pruned up to a checkpoint."""
    named = {"portfolio": portfolio.id}

    def play(tag):
        ids = [
            {**named, "decision_id": each["decision_id"]}
            for each in portfolio.decide_many(30)["decisions"]
        ]
        outside = {**named, "campaign": "a", "event_id": f"spend-{tag}", "clicks": 3, "value": 9}
        outcomes = [
            *[{**each, "clicks": 4, "conversions": 0.5, "value": 30} for each in ids[2:]],
            {**ids[1], "unused": True},
            {**ids[2], "event_id": f"order-{tag}", "conversions": 1, "value": "89.90"},
            *[{**outside, "cost": cost, "revision": n} for n, cost in enumerate((500, 5))],
        ]
        assert {each["status"] for each in portfolio.observe_many(outcomes)} == {"recorded"}
        return [("/observe", each) for each in outcomes[-5:]]

    play("pruned")
    ok(portfolio.patch(retention_days=1 / 86_400))
    wait_until(lambda: len(portfolio.read("/decisions")["decisions"]) == 1, seconds=60)
    ok(portfolio.patch(retention_days=None))
    requests = play("kept")
    ok(portfolio.patch(pacing="traffic"))
    return requests


def exchanges_with(portfolio, requests, pages):
    reads = [(portfolio.path + page, None) for page in ("", "/decisions", "/history", *pages)]
    for path, body in requests + reads:
        answer = ok(portfolio.http.request("POST" if body else "GET", path, json=body))
        yield {"path": path, "body": body, "answer": answer}


def freeze(folder):
    with tempfile.TemporaryDirectory() as scratch, embedded_postgres(Path(scratch)) as url:
        with Service(scratch, database_url=url, admin_key=KEY) as service:
            http, exchanges = connect(service, KEY), []
            for name, half_life in (("steady", None), ("fading", 30)):
                settings = {"half_life_days": half_life, "reservation_ttl_seconds": 10**9}
                portfolio = Live(http, id=name, campaigns=CAMPAIGNS, **settings)
                exchanges += exchanges_with(portfolio, live_a_little(portfolio), [])
            portfolio = Live(http, id="fading-funnel", **FUNNEL)
            exchanges += exchanges_with(portfolio, use_the_funnel(portfolio), ["/lift"])
        digest = hashlib.sha256(KEY.encode()).hexdigest()
        psql(
            url,
            f"INSERT INTO api_keys VALUES ('k', 'ops', '{digest}', '{{admin}}', NULL, NULL, now())",
        )
        dump = subprocess.check_output([installation() / "bin" / "pg_dump", "-Ox", url], text=True)

    folder.mkdir(parents=True)
    (folder / "database.sql").write_text(re.sub(r"(?m)^(--.*|\\(un)?restrict.*)?\n", "", dump))
    shutil.copy(ROOT / "openapi.yaml", folder)
    programs = ["HEAD", *CLIENT, "examples/ad_server.py", "examples/ipinyou.yaml"]
    archive = PROGRAMS / f"{folder.name}.zip"
    subprocess.run(["git", "archive", "-9", "-o", archive, *programs], cwd=ROOT, check=True)
    record = {
        "migrations": migration_hashes(),
        "calls": flags_and_arguments(),
        "exchanges": exchanges,
    }
    (folder / "record.json").write_text(json.dumps(record, indent=1) + "\n")


if __name__ == "__main__":
    freeze(RELEASES / version("nextarm"))

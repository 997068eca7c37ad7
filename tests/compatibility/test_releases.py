"""Today's code against the record of every release. The records are never edited."""

import json

import pytest
import yaml

from nextarm.api.app import create_app
from tests.compatibility.freeze import KEY, RELEASES, migration_hashes
from tests.compatibility.surface import broken_calls, broken_routes, flags_and_arguments
from tests.support.api import connect, ok
from tests.support.servers import Service, psql, run_nextarm

BY_THE_CLOCK = {"committed_today", "reported_share", "next_per_cost"}


@pytest.fixture(params=sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def record(release):
    return json.loads((release / "record.json").read_text())


def assert_still_says(now, then, changing):
    """New fields may have come; the old ones must hold what they held."""
    if isinstance(then, dict):
        for name in then.keys() - changing:
            assert_still_says(now[name], then[name], changing)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_still_says(*pair, changing)
    else:
        assert now == (pytest.approx(then, rel=1e-6) if isinstance(then, float) else then)


@pytest.mark.slow
def test_its_database_opens_whole_and_goes_on(release, record, database_url, tmp_path):
    psql(database_url, (release / "database.sql").read_text())
    with Service(tmp_path, database_url=database_url) as service, connect(service, KEY) as http:
        assert connect(service).get("/portfolios").status_code == 401
        for exchange in record["exchanges"]:
            path, body = exchange["path"], exchange["body"]
            answer = ok(http.request("POST" if body else "GET", path, json=body))
            changing = BY_THE_CLOCK | ({"posterior"} if "fading" in path else set())
            assert_still_says(answer, exchange["answer"], changing)

        for name in ("steady", "fading"):
            page = ok(http.get(f"/portfolios/{name}/decisions?state=pending"))
            named = {"portfolio": name, "decision_id": page["decisions"][0]["decision_id"]}
            receipt = ok(http.post("/observe", json={**named, "clicks": 1, "cost": 1}))
            assert receipt["status"] == "recorded"
            assert ok(http.get(f"/next-arm?portfolio={name}"))["state"] == "pending"
    audit = run_nextarm("audit", database_url=database_url)
    assert audit.returncode == 0, audit.stdout + audit.stderr


def test_its_migrations_are_untouched(record):
    assert record["migrations"].items() <= migration_hashes().items()


def test_its_routes_commands_and_client_calls_are_honoured(release, record):
    document = yaml.safe_load((release / "openapi.yaml").read_text())
    assert list(broken_routes(document, create_app().openapi())) == []
    assert broken_calls(record["calls"], flags_and_arguments()) == []


@pytest.mark.parametrize(
    ("schema", "change", "found"),
    [
        ("Decision", lambda it: it["properties"].pop("max_spend"), "max_spend is gone"),
        ("Receipt", lambda it: it["required"].remove("remaining"), "remaining is now optional"),
        ("Receipt", lambda it: it["properties"]["status"]["enum"].append("x"), "other values"),
        ("Totals", lambda it: it["properties"]["spent"].update(type="number"), "another type"),
        ("Outcome", lambda it: it["required"].append("cost"), "cost is now required"),
        ("BatchRequest", lambda it: it["properties"]["count"].update(maximum=9), "tighter limits"),
        ("NewPortfolio", lambda it: it["properties"]["policy"].update(default="bts"), "default"),
    ],
)
def test_the_guard_notices_a_break(schema, change, found):
    before = create_app().openapi()
    after = json.loads(json.dumps(before))
    change(after["components"]["schemas"][schema])
    assert found in "\n".join(broken_routes(before, after))


def test_the_guard_notices_a_lost_flag_or_a_new_demand():
    before = flags_and_arguments()
    after = {**before, "nextarm serve --colour": True}
    del after["Client.observe 1:decision_id"]
    assert len(broken_calls(before, after)) == 2

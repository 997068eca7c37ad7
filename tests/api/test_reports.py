"""Reports sent to the service get the commands' answers, from a process that is held to limits."""

import asyncio
import base64
import gzip
import json
import socket
from pathlib import Path
from uuid import uuid4

import psutil
import pytest

from nextarm.api.reports.reader import Reader
from nextarm.api.reports.requests import Report
from nextarm.ledger.refusals import InvalidError
from nextarm.store.database import UnavailableError
from tests.support.api import connect, ok, refused
from tests.support.servers import Service, is_running, new_database, run_nextarm, wait_until

EXAMPLE = Path(__file__).parents[2] / "examples" / "report.csv"
ODD_HEADER = b"Campaign,Taps in,Cost\na,100,20.5\nb,300,10\n"
UNDATED = b"Campaign,Clicks,Cost,Conversions,Conv. value\na,900,700.5,40,2000\nb,300,100,9,310\n"


def body(content, **fields):
    return {"content": base64.b64encode(content).decode(), **fields}


def ask(http, task, content, **fields):
    return http.post(f"/reports/{task}", json=body(content, **fields))


def command(*arguments):
    done = run_nextarm(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def readers(process):
    def is_reader(child):
        try:
            return "nextarm.api.reports.worker" in child.cmdline()
        except psutil.Error:
            return False

    return [child for child in psutil.Process(process).children() if is_reader(child)]


def test_a_refused_report_gives_its_header_and_can_be_corrected(http):
    first = ok(ask(http, "inspect", ODD_HEADER))
    assert first["header"] == ["Campaign", "Taps in", "Cost"]
    assert first["refusal"].startswith("found no clicks column")

    second = ok(
        ask(http, "inspect", gzip.compress(ODD_HEADER), reading={"columns": {"clicks": "2"}})
    )
    assert (second["refusal"], second["objectives"]) == (None, ["clicks"])
    assert (second["reading"]["clicks"], second["reading"]["cost"]) == (400, 30.5)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"content": "not base64!"}, "content"),
        ({"content": 5}, "content"),
        ({"content": "ключ"}, "content"),
        ({"reading": {"header_line": 0}}, "reading.header_line"),
        ({"budget": 0}, "budget"),
        ({"elasticity": 0}, "elasticity"),
    ],
)
def test_a_bad_field_is_named(http, fields, field):
    refused(http.post("/reports/fit", json=body(UNDATED, budget=10) | fields), 422, field)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("task", "content", "fields", "cause"),
    [
        ("inspect", b"", {}, "content: the file is empty"),
        ("inspect", b"%PDF-1.7", {}, "content: it is a PDF"),
        ("inspect", gzip.compress(UNDATED)[:-12], {}, "content: the file is damaged"),
        ("inspect", UNDATED, {"reading": {"encoding": "nonsense"}}, "nonsense"),
        ("replay", b"Campaign,Clicks,Cost\na,9,7\n", {"objective": "value"}, "can bear only"),
    ],
    ids=["empty", "pdf", "cut off", "encoding", "objective"],
)
def test_a_refusal_gives_the_cause_and_no_path(http, task, content, fields, cause):
    detail = refused(ask(http, task, content, **fields), 422, "content")["detail"]
    assert cause in detail
    assert "nextarm-report-" not in detail


@pytest.mark.slow
@pytest.mark.parametrize("content", [EXAMPLE.read_bytes(), UNDATED], ids=["dated", "undated"])
def test_the_fitted_portfolio_is_the_one_that_fit_and_load_would_make(
    http, service, tmp_path, content
):
    report, file, theirs, ours = tmp_path / "r.csv", tmp_path / "p.json", uuid4().hex, uuid4().hex
    report.write_bytes(content)
    file.write_text(
        json.dumps(command("fit", report, "--budget", 900, "--days", 9, "--id", theirs))
    )
    command("load", file, "--history", report, "--url", service.url)

    fitted = ok(ask(http, "fit", content, budget=900, days=9))
    ok(http.post("/portfolios", json=fitted["portfolio"] | {"id": ours}), 201)
    outcomes = [each | {"portfolio": ours} for each in fitted["history"]]
    ok(http.post("/observe/batch", json={"outcomes": outcomes}))

    made, loaded = (ok(http.get(f"/portfolios/{each}")) for each in (ours, theirs))
    for own, other in zip(made.pop("campaigns"), loaded.pop("campaigns"), strict=True):
        belief = other.pop("posterior")["next_per_cost"]
        assert own.pop("posterior")["next_per_cost"] == pytest.approx(belief, rel=1e-3)
        assert own == other
    assert {key for key in made if made[key] != loaded[key]} == {"id", "created_at", "updated_at"}
    again = command("load", file, "--history", report, "--url", service.url)
    assert (again["recorded"], again["duplicate"]) == (0, len(outcomes))


@pytest.mark.slow
def test_the_replay_is_that_of_the_command(http):
    said = command("replay", EXAMPLE, "--policy", "irs-index")
    answer = ok(ask(http, "replay", EXAMPLE.read_bytes()))
    assert " ".join(answer["headlines"]) == said["summary"]
    lifts = {str(each["elasticity"]): each["lifts"]["clicks"]["mean"] for each in answer["markets"]}
    assert lifts == {e: each["lift"] for e, each in said["whole_budget"]["irs-index"].items()}


@pytest.mark.slow
def test_the_plan_is_that_of_the_command(http):
    said = command("plan", EXAMPLE, "--objective", "clicks", "--daily-budget", 450)
    answer = ok(ask(http, "plan", EXAMPLE.read_bytes(), daily_budget=450))
    assert " ".join(answer["headlines"]) == said["summary"]
    names = ("name", "current", "proposed", "reason")
    assert answer["campaigns"] == [{key: each[key] for key in names} for each in said["campaigns"]]


@pytest.mark.anyio
@pytest.mark.parametrize(
    ("limits", "cause"), [({"seconds": 0.01}, "0.01 seconds"), ({"megabytes": 20}, "20 MB")]
)
async def test_a_process_that_passes_a_limit_is_ended(limits, cause):
    with pytest.raises(InvalidError, match=cause):
        await Reader(**limits).run("inspect", Report(**body(UNDATED)))
    assert readers(None) == []


@pytest.mark.anyio
async def test_only_a_few_reports_wait_and_one_is_read_at_a_time():
    reader, report = Reader(), Report(**body(UNDATED))
    waiting = [asyncio.create_task(reader.run("inspect", report)) for _ in range(4)]
    assert len(await asyncio.to_thread(wait_until, lambda: readers(None))) == 1
    with pytest.raises(UnavailableError):
        await reader.run("inspect", report)
    for task in waiting:
        task.cancel()
    await asyncio.wait(waiting)
    assert readers(None) == []


@pytest.mark.slow
def test_a_reader_needs_an_admin_holds_no_secret_and_ends_with_its_caller(postgres, tmp_path):
    url = new_database(postgres)
    key = json.loads(
        run_nextarm("keys", "create", "--json", "--scope", "read", database_url=url).stdout
    )
    with Service(tmp_path, database_url=url, admin_key="an-admin-key-for-reports") as served:
        with connect(served, key["key"]) as viewer:
            for task in ("inspect", "fit", "replay", "plan"):
                refused(ask(viewer, task, UNDATED), 403, "Authorization")

        sent = json.dumps(body(EXAMPLE.read_bytes()))
        with socket.create_connection(("127.0.0.1", served.port)) as caller:
            caller.sendall(
                "POST /reports/replay HTTP/1.1\r\nHost: localhost\r\n"
                "Authorization: Bearer an-admin-key-for-reports\r\n"
                f"Content-Length: {len(sent)}\r\n\r\n{sent}".encode()
            )
            (process,) = wait_until(lambda: readers(served.workers()[0].pid))
            # Stopped, it can end only by being killed.
            process.suspend()
            folder = Path(process.cmdline()[-1])
            assert not {"NEXTARM_ADMIN_KEY", "NEXTARM_DATABASE_URL"} & process.environ().keys()
        wait_until(lambda: not is_running(process) and not folder.exists())

"""`plan --portfolio` on a real database, and what the service then shows."""

import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from nextarm.cli.app import app
from nextarm.client import Client
from nextarm.errors import NextarmError
from nextarm.offline.plan.document import describe
from tests.offline.plan.reports import ROAS, steady
from tests.support.api import ok, run_audit
from tests.support.servers import run_nextarm

SECOND_WEEK = steady(35, Promo=[100, 100, 100, 100, 70])


def invoke(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False).stdout


@pytest.fixture
def shop(service, http):
    """A portfolio's id on the shared service, and ways to plan in it and to read it."""
    name = f"shop-{uuid.uuid4().hex[:8]}"
    flags = ["--portfolio", name, "--database-url", service.settings["database_url"]]
    return SimpleNamespace(
        id=name,
        flags=flags,
        plan=lambda *words: json.loads(invoke("plan", *words, *flags, "--json")),
        get=lambda path="": http.get(f"/portfolios/{name}{path}"),
    )


def history(shop):
    campaigns = ok(shop.get())["campaigns"]
    return {c["name"] or c["id"]: (c["history"]["cost"], c["history"]["value"]) for c in campaigns}


def test_the_database_remembers_all_that_a_plan_needs(shop, report, weeks):
    first = [report(steady(), Budget=100), report(steady(), platform="meta", currency="EUR")]
    second = report(SECOND_WEEK, skip=7, Budget={"Brand": 130, "Generic": 100, "Promo": 70})
    shop.plan(*first, "--rate", "eur=1.1", "--max", "meta/Brand=120")
    weeks.plan_files(*first, rates={"EUR": 1.1}, most={"meta/Brand": 120})
    expected = json.loads(json.dumps(describe(weeks.plan_files(second))))
    assert expected["review"]["campaigns"][0]["verdict"] == "full"
    assert shop.plan(second) == expected == shop.plan()


def test_it_makes_a_paused_portfolio_whose_history_has_each_day_once(shop, report, service):
    shop.plan(report(steady()))
    shop.plan(report(SECOND_WEEK, skip=7, roas=ROAS | {"Brand": 9.0}))
    shown = ok(shop.get())
    assert (shown["status"], shown["budget"], shown["spent"]) == ("paused", "0", "0")
    assert history(shop) == {
        "Brand": ("3500", "30800"),
        "Generic": ("3500", "14000"),
        "Promo": ("3290", "6580"),
    }
    assert run_audit(service, shop).differences == []


def test_a_day_that_a_later_report_lacks_is_taken_back_and_a_rename_shows(shop, report):
    ids = {"Brand": 1, "Winter": 1, "Generic": 2, "Promo": 3}
    shop.plan(report(steady(), Campaign_ID=ids))
    spend = steady(Brand=None, Winter=100.0)
    spend["Winter"][10] = 0
    shop.plan(report(spend, Campaign_ID=ids))
    assert history(shop)["Winter"] == ("2700", "10800")


def test_days_that_load_has_sent_are_not_counted_again(shop, report, service, tmp_path):
    path, file = report(steady()), tmp_path / "shop.yaml"
    invoke("fit", path, "--budget", 9000, "--id", shop.id, "-o", file)
    invoke("load", file, "--history", path, "--url", service.url)
    shop.plan(report(steady(35), skip=7))
    assert history(shop)["Brand"] == ("3500", "28000")
    assert ok(shop.get())["budget"] == "9000"


def test_stored_plans_are_served_newest_first_and_one_for_a_day(shop, report, service):
    printed = [shop.plan(report(steady())), shop.plan(report(SECOND_WEEK))]
    printed[1] = shop.plan("--target-roas", 4)
    served = ok(shop.get("/plans"))["plans"]
    assert all(each.pop("made_at") for each in served)
    assert served == printed[::-1]
    with Client(service.url) as client:
        page = client.list_plans(shop.id, limit=1)
        rest = client.list_plans(shop.id, cursor=page.next_cursor)
    for answer, shown in zip([*page.plans, *rest.plans], served, strict=True):
        assert answer.model_dump(mode="json", exclude={"made_at"}) == shown
    assert rest.next_cursor is None


def test_a_run_opens_with_the_review(shop, report, tmp_path):
    shop.plan(report(steady()))
    shown = invoke("plan", report(SECOND_WEEK), *shop.flags, "--report", tmp_path / "plan.html")
    assert shown.startswith("The last plan")
    assert "no controlled test" in (tmp_path / "plan.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("flags", [["--hold", "Bland"], ["--format", "microsoft"]])
def test_a_run_that_fails_leaves_the_portfolio_as_it_was(shop, report, tmp_path, flags):
    output = tmp_path / "budgets.csv"
    with pytest.raises(NextarmError):
        shop.plan(report(steady()), *flags, "-o", output)
    assert (shop.get().status_code, shop.get("/plans").status_code) == (404, 404)
    first = shop.plan(report(steady()))
    before = history(shop), ok(shop.get("/plans"))
    with pytest.raises(NextarmError):
        shop.plan(report(SECOND_WEEK), *flags, "-o", output)
    assert (history(shop), ok(shop.get("/plans"))) == before
    assert (shop.plan(), output.exists()) == (first, False)


def test_no_file_is_written_if_the_ledger_refuses_the_history(shop, report, tmp_path, http):
    ok(http.post("/portfolios", json={"id": shop.id, "budget": 9}), 201)
    taken = {"amount": 1, "event_id": "history:Brand:2026-03-02"}
    ok(http.post(f"/portfolios/{shop.id}/top-ups", json=taken))
    with pytest.raises(NextarmError, match="another kind of event"):
        shop.plan(path := report(steady()), "-o", tmp_path / "budgets.csv")
    assert (list(tmp_path.iterdir()), history(shop)) == ([path], {})


def test_a_portfolio_that_has_had_decisions_is_refused(live, report, service):
    (served := live()).decide()
    flags = ["--portfolio", served.id, "--database-url", service.settings["database_url"]]
    with pytest.raises(NextarmError, match="has had decisions"):
        invoke("plan", report(steady()), *flags)


def test_a_removed_portfolio_takes_its_reports_and_plans_with_it(shop, report, http):
    shop.plan(report(steady()))
    assert http.delete(f"/portfolios/{shop.id}").is_success
    with pytest.raises(NextarmError, match="does not exist"):
        shop.plan()
    fresh = shop.plan(report(steady(35, Brand=50.0), skip=28))
    assert (fresh["review"], fresh["proposed"], history(shop)["Brand"][0]) == (None, 250, "350")


@pytest.mark.slow
def test_runs_at_once_take_turns_in_an_embedded_database(report, open_folder):
    flags = ["--portfolio", "shop", "--data-dir", open_folder / "data", "--json"]
    paths = [report(steady()), report(steady(), platform="meta")]
    with ThreadPoolExecutor() as pool:
        for done in pool.map(lambda path: run_nextarm("plan", path, *flags), paths):
            assert done.returncode == 0, done.stderr
    assert json.loads(run_nextarm("plan", *flags).stdout)["current"] == 600

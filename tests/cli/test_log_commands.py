import json
import subprocess
import sys
from collections import Counter
from pathlib import Path
from uuid import uuid4

import pytest
from typer.testing import CliRunner

from nextarm.cli.app import app
from nextarm.client import Client
from nextarm.errors import NextarmError
from nextarm.store.portfolio_file import read_portfolio

REPORT = Path(__file__).parents[2] / "examples" / "report.csv"


def run(*words):
    result = CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_inspect_agrees_with_the_reports_own_total_and_loads_no_compiler():
    command = [sys.executable, "-X", "importtime", "-m", "nextarm", "inspect", REPORT, "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    found = json.loads(done.stdout)
    total = f'"{found["impressions"]:,}","{found["clicks"]:,}","{found["cost"]:,.2f}"'
    assert total in REPORT.read_text().splitlines()[-1]
    assert "polars" in done.stderr
    assert "numba" not in done.stderr


def test_flags_reach_the_reader_and_names_are_not_markup(tmp_path):
    path = tmp_path / "log.txt"
    path.write_text("who;hits;paid\n[/bold]:smile:;3;1.250\n")
    shown = run("inspect", path, "--campaign=who", "--clicks=2", "--cost=paid", "--decimal=comma")
    assert "[/bold]:smile:" in shown
    assert "1,250.00" in shown


def test_replay_prints_what_its_json_holds(tmp_path):
    words = ["replay", REPORT, "--policy", "bts", "greedy", "--budget", 2000, "--runs", 2]
    found = json.loads(run(*words, "--json"))["policies"]
    assert list(found) == ["bts", "greedy"]
    assert found["bts"]["cost"] == pytest.approx(2000)
    assert 1 < found["bts"]["low"] < found["bts"]["lift"] < found["bts"]["high"]
    assert f"{found['bts']['clicks']:,.0f}" in run(*words, "--report", tmp_path / "page.html")
    assert "Replay of report.csv" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_report_becomes_a_portfolio_that_spreads_its_money_by_revenue(service, tmp_path):
    portfolio, path = uuid4().hex, tmp_path / "fitted.yaml"
    flags = ["--budget=500", "--days=1", "--objective=value", "--half-life=3000", "--id", portfolio]
    path.write_text(run("fit", REPORT, *flags), encoding="utf-8")
    loads = [run("load", path, "--history", REPORT, "--url", service.url, "--json") for _ in "12"]
    assert [json.loads(each)["recorded"] for each in loads] == [218, 0]
    spend = Counter()
    with Client(service.url) as client:
        for each in client.next_arms(portfolio, 1000).decisions:
            spend[each.campaign.rpartition("-")[0]] += float(each.max_spend)
    assert spend.total() == pytest.approx(500)
    # Its clicks are the cheapest, and its orders small.
    assert spend["shopping-clearance"] < 15 < spend["search-generic"]
    assert 150 < spend["search-brand"] < 400


@pytest.mark.parametrize("command", ["fit", "replay"])
@pytest.mark.parametrize("value", ["0", "1.5", "nan"])
def test_an_elasticity_out_of_range_is_refused(command, value):
    words = [command, str(REPORT), "--budget=100", f"--elasticity={value}"]
    assert "at most 1" in CliRunner().invoke(app, words).stderr


@pytest.mark.parametrize("name", ["export.csv", "export.parquet"])
def test_an_export_replays_unchanged(service, tmp_path, name):
    campaigns = [{"id": "good", "cost": 1}, {"id": "poor", "cost": 1}]
    portfolio = uuid4().hex
    with Client(service.url) as client:
        client.create_portfolio(
            {"id": portfolio, "budget": 200, "policy": "bts", "campaigns": campaigns}
        )
        outcomes = [
            {
                "portfolio": portfolio,
                "decision_id": each.decision_id,
                "clicks": 1 + 2 * (each.campaign == "good"),
            }
            for each in client.next_arms(portfolio, 200).decisions
        ]
        client.observe_batch(outcomes[:190])
    path = tmp_path / name
    run(
        "export",
        portfolio,
        "-o",
        path,
        "--propensities",
        "--database-url",
        service.settings["database_url"],
    )
    found = json.loads(run("replay", path, "--policy", "bts", "--runs", 1, "--json"))
    assert (found["method"], found["budget"]) == ("importance", 190)
    assert found["policies"]["bts"]["snips"]["value"] == pytest.approx(2.9, abs=0.15)


@pytest.mark.parametrize(("command", "flag"), [("fit", "--output"), ("replay", "--report")])
def test_no_output_takes_the_place_of_the_log(tmp_path, command, flag):
    path = tmp_path / "log.csv"
    path.write_bytes(REPORT.read_bytes())
    with pytest.raises(NextarmError, match=f"{flag} would overwrite"):
        run(command, path, "--budget", 100, flag, path)
    assert path.read_bytes() == REPORT.read_bytes()


def test_fit_says_when_it_assumes_the_currency(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("Campaign,Clicks,Cost\nA,3,$5\nB,4,$2\n")
    words = ["fit", str(path), "--budget=100"]
    assert "USD is assumed" in CliRunner().invoke(app, words).stderr
    assert "assumed" not in CliRunner().invoke(app, [*words, "--currency=CAD"]).stderr


def test_fit_writes_a_holdout_and_a_daily_budget_or_says_what_their_absence_means(tmp_path):
    path = tmp_path / "fitted.yaml"
    words = ["fit", str(REPORT), "--budget=15000", "-o", str(path)]
    bare = CliRunner().invoke(app, words).stderr
    assert "no --daily-budget" in bare
    assert "no --holdout" in bare
    full = CliRunner().invoke(app, [*words, "--holdout=0.2", "--daily-budget=499.50"]).stderr
    assert "With no" not in full
    portfolio = read_portfolio(path)
    assert (portfolio.holdout, portfolio.daily_budget_micros) == (0.2, 499_500_000)


def test_fit_refuses_a_holdout_in_percent_and_a_daily_budget_that_is_no_amount():
    words = ["fit", str(REPORT), "--budget=100"]
    assert "from 0 to 1" in CliRunner().invoke(app, [*words, "--holdout=20"]).stderr
    with pytest.raises(NextarmError, match="daily_budget: must be a decimal"):
        run(*words, "--daily-budget=lots")

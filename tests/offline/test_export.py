import csv
import io
import json
from decimal import Decimal

import numpy as np
import polars as pl
import pytest

from tests.support.servers import run_nextarm


@pytest.fixture
def export(service):
    return lambda *arguments: run_nextarm(
        "export", *arguments, database_url=service.settings["database_url"]
    )


def test_csv_is_safe_in_a_spreadsheet_and_parquet_is_exact(live, export, tmp_path):
    portfolio, formula = live(), '=HYPERLINK("x"),\n"y"'
    portfolio.settle(portfolio.decide(request_id=formula), clicks=2, impressions=9, cost="0.000001")
    portfolio.decide()

    settled, pending = csv.DictReader(io.StringIO(export(portfolio.id).stdout))
    assert (settled["request_id"], settled["clicks"], settled["cost"]) == (
        f"'{formula}",
        "2",
        "0.000001",
    )
    assert (pending["state"], pending["max_spend"], pending["clicks"]) == ("pending", "10", "")

    path = tmp_path / "log [1].parquet"
    assert json.loads(export(portfolio.id, "-o", path, "--json").stdout)["rows"] == 2
    table = pl.read_parquet(path, glob=False)
    assert table.select("request_id", "cost").rows() == [
        (formula, Decimal("0.000001")),
        (None, None),
    ]
    assert list(tmp_path.iterdir()) == [path]


def test_a_failed_export_leaves_the_old_file(export, tmp_path):
    (path := tmp_path / "log.csv").write_text("old")
    assert "there is no portfolio nowhere" in export("nowhere", "-o", path).stderr
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@pytest.mark.slow
def test_propensities_are_the_policys_chances_and_the_export_replays(live, export, tmp_path):
    # A draw from Beta(2, 1) beats one from Beta(1, 1) two times in three.
    rewards = {"a": {"model": "binomial", "alpha": 2}, "b": {"model": "binomial"}}
    campaigns = [{"id": name, "reward": reward, "cost": 1} for name, reward in rewards.items()]
    portfolio, rng = live(policy="bts", campaigns=campaigns), np.random.default_rng(0)
    decisions = portfolio.decide_many(400)["decisions"]
    portfolio.observe_many(
        {"decision_id": each["decision_id"], "clicks": int(rng.random() < 0.3)}
        for each in decisions
    )
    portfolio.decide(campaign="b")

    path = tmp_path / "log.csv"
    export(portfolio.id, "--propensities", "-o", path).check_returncode()
    table = pl.read_csv(path, schema_overrides={"decision_id": pl.String})
    chances = dict(table[:400].group_by("campaign").agg(pl.mean("propensity")).rows())
    assert chances == pytest.approx({"a": 2 / 3, "b": 1 / 3}, abs=0.015)
    assert table["propensity"][-1] == 1

    replay = run_nextarm("replay", path, "--policy", "bts", "--runs", 5, "--json")
    assert json.loads(replay.stdout)["policies"]["bts"]["clicks"] > 0, replay.stderr

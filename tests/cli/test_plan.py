import csv
import json
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from nextarm.cli.app import app
from nextarm.errors import NextarmError

REPORT = Path(__file__).parents[2] / "examples" / "report.csv"


def run(*words):
    return CliRunner().invoke(app, ["plan", *map(str, words)], catch_exceptions=False)


def test_the_table_the_json_and_the_file_agree(tmp_path):
    found = json.loads(run(REPORT, "--json").stdout)
    shown = run(REPORT, "-o", tmp_path / "budgets.csv", "--format", "google").stdout
    written = (tmp_path / "budgets.csv").read_text()
    assert 1 < found["low"] < found["lift"] < found["high"]
    for each in found["campaigns"]:
        assert f"{each['proposed']:.2f}" in shown
        assert f"{each['name']},{each['new_budget']:.2f}\n" in written
    assert run(REPORT, "--format", "google").stdout == written


def test_a_name_cannot_drive_the_terminal(tmp_path):
    path = tmp_path / "report.csv"
    path.write_text("Campaign,Clicks,Cost\n[b]a\x1b[2J,300,50\nb,100,50\n")
    shown = run(path).stdout
    assert "[b]a" in shown
    assert "\x1b" not in shown


def test_nothing_is_written_when_a_file_is_refused(tmp_path):
    outputs = ["-o", tmp_path / "bulk.csv", "--report", tmp_path / "plan.html"]
    with pytest.raises(NextarmError, match="Campaign ID"):
        run(REPORT, "--format", "microsoft", *outputs)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("flag", ["--output", "--report"])
def test_no_output_takes_the_place_of_the_report(tmp_path, flag):
    (path := tmp_path / "report.csv").write_bytes(REPORT.read_bytes())
    with pytest.raises(NextarmError, match="would overwrite"):
        run(path, flag, path)


CASES = Path(__file__).parents[1] / "offline" / "cases" / "plans"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", [name for name in EXPECTED if EXPECTED[name]["command"] == "plan"])
def test_a_tricky_report_gives_a_safe_plan(tmp_path, name):
    case = EXPECTED[name]
    found = json.loads(
        run(CASES / name, "--json", "--format", "google", "-o", tmp_path / "b.csv").stdout
    )
    rows = [
        row for path in tmp_path.iterdir() for row in csv.DictReader(path.read_text().splitlines())
    ]
    names, budgets = [row["Campaign"] for row in rows], [float(row["Budget"]) for row in rows]
    if "now_total" in case and found["current"] != pytest.approx(case["now_total"], rel=0.05):
        assert re.search(case["or_warning"], " ".join(found["warnings"]))
    low, high = case.get("budgets_within", (65, 135))
    assert all(low <= each <= high for each in budgets)
    assert not {case.get("not_in_file"), case.get("no_rise")} & set(names)
    if "in_file" in case:
        assert case["in_file"] in names
    if left_out := case.get("not_in_file") or case.get("no_rise"):
        assert left_out in " ".join(found["warnings"])


def test_several_accounts_need_a_name_for_their_files(tmp_path):
    with pytest.raises(NextarmError, match="-o"):
        run(CASES / "two_accounts.csv", "--format", "google")
    run(CASES / "two_accounts.csv", "--format", "google", "-o", tmp_path / "budgets.csv")
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "budgets.google.CA.csv",
        "budgets.google.US.csv",
    ]


def test_an_accounts_file_does_not_take_the_place_of_a_report(tmp_path):
    (path := tmp_path / "b.google.US.csv").write_bytes((CASES / "two_accounts.csv").read_bytes())
    with pytest.raises(NextarmError, match="would overwrite"):
        run(path, "-o", tmp_path / "b.csv")
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("flag", ["--min=Brand", "--max==5", "--rate=EUR=much", "--free=Brand"])
def test_a_flag_that_cannot_be_read_is_named(flag):
    with pytest.raises(NextarmError, match=flag.partition("=")[0]):
        run(REPORT, flag)
